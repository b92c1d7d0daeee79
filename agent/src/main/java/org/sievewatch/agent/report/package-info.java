/** What the journal and a preview have to say, ready to be printed. */
@NullMarked
package org.sievewatch.agent.report;

import org.jspecify.annotations.NullMarked;
