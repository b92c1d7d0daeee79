package org.sievewatch.engine.ext.outside;

import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Tag;

/** {@code fileinto :account}. */
public final class AccountExtension implements Extension {
  @Override
  public String capability() {
    return "vnd.sievewatch.account";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(
        Tag.string(":account")
            .gives(
                Filing.ACCOUNT,
                call -> ConfiguredName.of(call, ":account", Reference.Kind.ACCOUNT)),
        "fileinto");
  }
}
