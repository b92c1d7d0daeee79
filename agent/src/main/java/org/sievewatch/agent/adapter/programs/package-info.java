/** Starts the programs that the configuration names. */
@NullMarked
package org.sievewatch.agent.adapter.programs;

import org.jspecify.annotations.NullMarked;
