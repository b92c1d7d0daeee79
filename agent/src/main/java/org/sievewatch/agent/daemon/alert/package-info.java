/** Tells the user of problems, each once: in the log, and through the {@code on_error} command. */
@NullMarked
package org.sievewatch.agent.daemon.alert;

import org.jspecify.annotations.NullMarked;
