/** Makes the parts of the packages that have their own Java. None of it is a library. */
@NullMarked
package org.sievewatch.dist;

import org.jspecify.annotations.NullMarked;
