/**
 * The base language and its extensions, each in one file or one small package. {@link Language}
 * lists them.
 */
@NullMarked
package org.sievewatch.engine.ext;

import org.jspecify.annotations.NullMarked;
