/** Writes the mail that redirect, reject, vacation and notify send. */
@NullMarked
package org.sievewatch.agent.compose;

import org.jspecify.annotations.NullMarked;
