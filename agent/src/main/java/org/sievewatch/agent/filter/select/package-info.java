/** Picks the messages for a pass: new mail above the cursor, or old mail for a job. */
@NullMarked
package org.sievewatch.agent.filter.select;

import org.jspecify.annotations.NullMarked;
