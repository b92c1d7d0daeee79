/** The commands that set an account up. */
@NullMarked
package org.sievewatch.agent.cli.setup;

import org.jspecify.annotations.NullMarked;
