/** Address files and vCards, as the lists that `:list` asks. */
@NullMarked
package org.sievewatch.agent.lists;

import org.jspecify.annotations.NullMarked;
