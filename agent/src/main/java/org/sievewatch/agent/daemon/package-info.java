/** Decides when passes run: as mail arrives, on a schedule, again after a fault, or just once. */
@NullMarked
package org.sievewatch.agent.daemon;

import org.jspecify.annotations.NullMarked;
