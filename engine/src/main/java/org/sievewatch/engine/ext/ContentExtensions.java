package org.sievewatch.engine.ext;

import java.util.List;
import org.sievewatch.engine.compile.Extension;

/** The extensions that read or edit a message's content. */
final class ContentExtensions {
  private ContentExtensions() {}

  static List<Extension> all() {
    return List.of();
  }
}
