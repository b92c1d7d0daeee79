package org.sievewatch.engine.ext;

import java.util.List;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.ext.content.BodyExtension;
import org.sievewatch.engine.ext.content.DateExtension;
import org.sievewatch.engine.ext.content.EditHeaderExtension;
import org.sievewatch.engine.ext.content.EncloseExtension;
import org.sievewatch.engine.ext.content.ExtractTextExtension;
import org.sievewatch.engine.ext.content.ForEveryPartExtension;
import org.sievewatch.engine.ext.content.IndexExtension;
import org.sievewatch.engine.ext.content.MimeExtension;
import org.sievewatch.engine.ext.content.ReplaceExtension;

/** The extensions that read or edit a message's content. */
final class ContentExtensions {
  private ContentExtensions() {}

  static List<Extension> all() {
    return List.of(
        new BodyExtension(),
        new DateExtension(),
        new IndexExtension(),
        new MimeExtension(),
        new ForEveryPartExtension(),
        new ExtractTextExtension(),
        new ReplaceExtension(),
        new EncloseExtension(),
        new EditHeaderExtension());
  }
}
