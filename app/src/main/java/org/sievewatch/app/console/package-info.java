/** The web console: routes that call services, and render their results. Its routes are no API. */
@NullMarked
package org.sievewatch.app.console;

import org.jspecify.annotations.NullMarked;
