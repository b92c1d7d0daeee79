/** The command that shows what a script would do. */
@NullMarked
package org.sievewatch.app.cli.preview;

import org.jspecify.annotations.NullMarked;
