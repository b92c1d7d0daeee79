/** Runs a compiled program on a message. */
@NullMarked
package org.sievewatch.engine.runtime;

import org.jspecify.annotations.NullMarked;
