/** Serves {@code /metrics} and {@code /health}. */
@NullMarked
package org.sievewatch.agent.metrics;

import org.jspecify.annotations.NullMarked;
