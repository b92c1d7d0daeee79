/**
 * A pass over a mailbox: one mechanism for {@code run}, {@code apply}, {@code preview} and {@code
 * undo}.
 */
@NullMarked
package org.sievewatch.agent.pass;

import org.jspecify.annotations.NullMarked;
