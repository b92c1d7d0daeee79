/** Writes the mail that redirect, reject, vacation and notify send. */
@NullMarked
package org.sievewatch.agent.adapter.compose;

import org.jspecify.annotations.NullMarked;
