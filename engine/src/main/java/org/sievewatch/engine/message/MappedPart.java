package org.sievewatch.engine.message;

import java.util.List;

/**
 * A part with no parts below it, as a server describes it. A message's map lists them in order.
 *
 * @param text whether its type is {@code text}
 * @param size the octets of its content, still encoded
 * @param boundaries those of the multiparts around it, outermost first
 */
public record MappedPart(boolean text, long size, List<String> boundaries) {}
