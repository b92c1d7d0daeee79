/** The run from which the launcher learns which classes to archive. */
@NullMarked
package org.sievewatch.app.cli.startup;

import org.jspecify.annotations.NullMarked;
