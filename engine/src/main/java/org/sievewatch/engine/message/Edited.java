package org.sievewatch.engine.message;

import java.io.InputStream;
import java.util.ArrayList;
import org.jspecify.annotations.Nullable;

/**
 * An edited version: spans of the original, and new octets between them.
 *
 * @param root the version as a part
 * @param split whether {@code root} is a tree of parts, or holds the original's body in one piece
 * @param unenclosed the version before the first {@code enclose}, if there was one
 * @param enclosures how many times it has been enclosed
 */
record Edited(
    Message original, Part root, boolean split, @Nullable Message unenclosed, int enclosures)
    implements MessageSource {
  @Override
  public byte[] header() {
    return root.header().octets().toBytes();
  }

  /** Exact, as APPEND needs it, even where the source's own size is an estimate. */
  @Override
  public long size() {
    long size = 0;
    for (Span span : root.spans(new ArrayList<>())) {
      size += (span.to() == Span.END ? original.countedSize() : span.to()) - span.from();
    }
    return size;
  }

  @Override
  public InputStream open() {
    return SpanReader.open(original.source(), root.spans(new ArrayList<>()));
  }
}
