/**
 * Tests a Sieve script with JUnit Jupiter; start at {@link
 * org.sievewatch.junit.api.SievewatchExtension}.
 */
@NullMarked
package org.sievewatch.junit.api;

import org.jspecify.annotations.NullMarked;
