/** Turns what a script decided into steps. Nothing here reaches a server or the journal. */
@NullMarked
package org.sievewatch.agent.filter.plan;

import org.jspecify.annotations.NullMarked;
