/** Turns the filters of Gmail and Thunderbird into Sieve. */
@NullMarked
package org.sievewatch.app.importer;

import org.jspecify.annotations.NullMarked;
