/** The commands that change mail. */
@NullMarked
package org.sievewatch.app.cli.filing;

import org.jspecify.annotations.NullMarked;
