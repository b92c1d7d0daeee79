/**
 * Reads the configuration into immutable, fully resolved settings. Start at {@link Configuration}.
 */
@NullMarked
package org.sievewatch.config;

import org.jspecify.annotations.NullMarked;
