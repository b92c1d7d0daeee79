/** Turns what a script decided into steps. Nothing here reaches a server or the journal. */
@NullMarked
package org.sievewatch.agent.plan;

import org.jspecify.annotations.NullMarked;
