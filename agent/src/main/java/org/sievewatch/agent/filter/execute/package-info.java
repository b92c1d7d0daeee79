/** Carries journaled steps out, and finds out what became of those that were interrupted. */
@NullMarked
package org.sievewatch.agent.filter.execute;

import org.jspecify.annotations.NullMarked;
