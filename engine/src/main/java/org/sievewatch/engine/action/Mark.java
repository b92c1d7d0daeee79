package org.sievewatch.engine.action;

import java.time.Instant;

/**
 * Something to remember until {@code expires}, once the actions that it belongs to have succeeded.
 */
public record Mark(String key, Instant expires) {}
