/** Puts the parts together, for the command line and for programs that embed the agent. */
@NullMarked
package org.sievewatch.agent.assembly;

import org.jspecify.annotations.NullMarked;
