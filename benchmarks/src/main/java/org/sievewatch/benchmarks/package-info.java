/** JMH benchmarks of the engine and of a whole pass. */
@NullMarked
package org.sievewatch.benchmarks;

import org.jspecify.annotations.NullMarked;
