/** The commands that read the state: log, why and status. */
@NullMarked
package org.sievewatch.app.cli.history;

import org.jspecify.annotations.NullMarked;
