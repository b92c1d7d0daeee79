/** Programs that use sievewatch as a library. */
@NullMarked
package org.sievewatch.examples;

import org.jspecify.annotations.NullMarked;
