/** The options that several commands share. */
@NullMarked
package org.sievewatch.app.cli.options;

import org.jspecify.annotations.NullMarked;
