/** Comparators, and the searches behind the match types. Each takes time linear in the value. */
@NullMarked
package org.sievewatch.engine.match;

import org.jspecify.annotations.NullMarked;
