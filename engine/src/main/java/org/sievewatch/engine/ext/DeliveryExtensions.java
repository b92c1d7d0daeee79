package org.sievewatch.engine.ext;

import java.util.List;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.ext.delivery.DuplicateExtension;
import org.sievewatch.engine.ext.delivery.FccExtension;
import org.sievewatch.engine.ext.delivery.ListsExtension;
import org.sievewatch.engine.ext.delivery.NotifyExtension;
import org.sievewatch.engine.ext.delivery.RejectExtension;
import org.sievewatch.engine.ext.delivery.SpamTestExtension;
import org.sievewatch.engine.ext.delivery.VacationExtension;
import org.sievewatch.engine.ext.delivery.VirusTestExtension;

/** The extensions that send mail, or ask about its delivery. */
final class DeliveryExtensions {
  private DeliveryExtensions() {}

  static List<Extension> all() {
    return List.of(
        new RejectExtension(),
        new VacationExtension(),
        new VacationExtension.Seconds(),
        new NotifyExtension(),
        new FccExtension(),
        new DuplicateExtension(),
        new ListsExtension(),
        new SpamTestExtension(),
        new SpamTestExtension.Plus(),
        new VirusTestExtension());
  }
}
