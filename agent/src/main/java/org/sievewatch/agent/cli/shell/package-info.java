/** What every command shares: the terminal, the common options, and the log. */
@NullMarked
package org.sievewatch.agent.cli.shell;

import org.jspecify.annotations.NullMarked;
