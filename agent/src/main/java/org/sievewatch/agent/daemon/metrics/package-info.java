/** Serves {@code /metrics} and {@code /health}. */
@NullMarked
package org.sievewatch.agent.daemon.metrics;

import org.jspecify.annotations.NullMarked;
