package org.sievewatch.engine.ext;

import java.util.List;
import org.sievewatch.engine.compile.Extension;

/** The extensions that send mail, or ask about its delivery. */
final class DeliveryExtensions {
  private DeliveryExtensions() {}

  static List<Extension> all() {
    return List.of();
  }
}
