/** The command that shows and changes lists. */
@NullMarked
package org.sievewatch.app.cli.lists;

import org.jspecify.annotations.NullMarked;
