/** What a pass tells its caller: each entry as it ends, and the counts and problems. */
@NullMarked
package org.sievewatch.agent.filter.report;

import org.jspecify.annotations.NullMarked;
