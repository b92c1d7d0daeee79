/** The commands that set sievewatch up. */
@NullMarked
package org.sievewatch.app.cli.setup;

import org.jspecify.annotations.NullMarked;
