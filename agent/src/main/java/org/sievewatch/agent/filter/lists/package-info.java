/** Lists that learn from the mail in folders. */
@NullMarked
package org.sievewatch.agent.filter.lists;

import org.jspecify.annotations.NullMarked;
