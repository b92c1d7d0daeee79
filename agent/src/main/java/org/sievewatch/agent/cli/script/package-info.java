/** The commands that work on scripts, without an account. */
@NullMarked
package org.sievewatch.agent.cli.script;

import org.jspecify.annotations.NullMarked;
