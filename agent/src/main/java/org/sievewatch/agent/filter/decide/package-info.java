/** Runs the script on a batch, and answers what it asks about the account. */
@NullMarked
package org.sievewatch.agent.filter.decide;

import org.jspecify.annotations.NullMarked;
