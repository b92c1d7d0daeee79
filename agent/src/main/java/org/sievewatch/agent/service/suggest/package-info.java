/** Writes the rules that would have filed mail as its owner has. */
@NullMarked
package org.sievewatch.agent.service.suggest;

import org.jspecify.annotations.NullMarked;
