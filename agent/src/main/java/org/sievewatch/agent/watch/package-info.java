/** Decides when passes run: as mail arrives, on a schedule, again after a fault, or just once. */
@NullMarked
package org.sievewatch.agent.watch;

import org.jspecify.annotations.NullMarked;
