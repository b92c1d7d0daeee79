/** The command line: it reads arguments, wires the parts together, and prints. */
@NullMarked
package org.sievewatch.agent.cli;

import org.jspecify.annotations.NullMarked;
