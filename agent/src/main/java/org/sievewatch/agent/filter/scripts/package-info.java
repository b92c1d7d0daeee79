/** Compiles script files, and compiles them again when they are edited. */
@NullMarked
package org.sievewatch.agent.filter.scripts;

import org.jspecify.annotations.NullMarked;
