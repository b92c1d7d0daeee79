/** The main class. */
@NullMarked
package org.sievewatch.agent.cli;

import org.jspecify.annotations.NullMarked;
