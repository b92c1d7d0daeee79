package org.sievewatch.engine.ext;

import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Tag;

/** {@code :copy} (RFC 3894). */
final class CopyExtension implements Extension {
  @Override
  public String capability() {
    return "copy";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(
        Tag.flag(":copy").gives(Filing.COPY, call -> true), "fileinto", "redirect", "pipe");
  }
}
