/** Turns the filters of Gmail and Thunderbird into Sieve. */
@NullMarked
package org.sievewatch.agent.importer;

import org.jspecify.annotations.NullMarked;
