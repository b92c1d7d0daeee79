/** The commands that work on scripts, without a mail server. */
@NullMarked
package org.sievewatch.app.cli.script;

import org.jspecify.annotations.NullMarked;
