/** The command line: it reads arguments, calls a service, and prints the result. */
@NullMarked
package org.sievewatch.app.cli;

import org.jspecify.annotations.NullMarked;
