/**
 * Compiles Sieve scripts and runs them on messages; start at {@link
 * org.sievewatch.engine.api.SieveScript}. This is the engine's whole public API: the other packages
 * may change in any release.
 */
@NullMarked
package org.sievewatch.engine.api;

import org.jspecify.annotations.NullMarked;
