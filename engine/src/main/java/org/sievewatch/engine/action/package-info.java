/** What a run decides: immutable values that change nothing themselves. */
@NullMarked
package org.sievewatch.engine.action;

import org.jspecify.annotations.NullMarked;
