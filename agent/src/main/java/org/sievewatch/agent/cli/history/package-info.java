/** The commands that show what happened, or would happen. */
@NullMarked
package org.sievewatch.agent.cli.history;

import org.jspecify.annotations.NullMarked;
