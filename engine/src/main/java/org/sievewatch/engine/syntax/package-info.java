/** From a script's octets to a generic tree with positions. Nothing here knows a command's name. */
@NullMarked
package org.sievewatch.engine.syntax;

import org.jspecify.annotations.NullMarked;
