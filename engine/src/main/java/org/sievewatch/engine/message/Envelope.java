package org.sievewatch.engine.message;

import org.jspecify.annotations.Nullable;

/**
 * The SMTP envelope, as far as it is known.
 *
 * @param from empty for the null sender, null if unknown
 */
public record Envelope(@Nullable String from, @Nullable String to) {}
