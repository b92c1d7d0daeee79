/** Checks a syntax tree against the signatures that extensions declare, and builds the program. */
@NullMarked
package org.sievewatch.engine.compile;

import org.jspecify.annotations.NullMarked;
