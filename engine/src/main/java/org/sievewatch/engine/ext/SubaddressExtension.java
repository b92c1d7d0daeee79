package org.sievewatch.engine.ext;

import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.compile.AddressPart;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Octets;

/** {@code :user} and {@code :detail} (RFC 5233), which the first {@code +} divides. */
final class SubaddressExtension implements Extension {
  @Override
  public String capability() {
    return "subaddress";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(AddressPart.tag(":user", SubaddressExtension::user), AddressPart.TAGS);
    registry.tag(AddressPart.tag(":detail", SubaddressExtension::detail), AddressPart.TAGS);
  }

  private static @Nullable Octets user(Address address) {
    Octets local = address.local();
    return local == null || local.indexOf('+') < 0 ? local : local.slice(0, local.indexOf('+'));
  }

  private static @Nullable Octets detail(Address address) {
    Octets local = address.local();
    return local == null || local.indexOf('+') < 0 ? null : local.slice(local.indexOf('+') + 1);
  }
}
