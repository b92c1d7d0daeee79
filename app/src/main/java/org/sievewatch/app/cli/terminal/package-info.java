/** Output for people and for programs: colours, tables, progress bars and the log. */
@NullMarked
package org.sievewatch.app.cli.terminal;

import org.jspecify.annotations.NullMarked;
