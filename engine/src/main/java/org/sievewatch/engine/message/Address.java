package org.sievewatch.engine.message;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An address without its display name, comments and route. One that is not valid has only {@code
 * all}, since {@code :localpart} and {@code :domain} must not match it (RFC 5228 §2.7.4).
 *
 * @param all {@code local@domain}, with quotes only where the local part needs them
 * @param local without quotes
 */
public record Address(Octets all, @Nullable Octets local, @Nullable Octets domain) {
  /** Every address of a field's raw value, those in groups included. */
  public static List<Address> parseList(Octets value) {
    return new AddressParser(value).list();
  }

  /** Exactly one well-formed address, perhaps with a display name (RFC 5228 §2.4.2.3). */
  public static Optional<Address> parse(Octets value) {
    return new AddressParser(value).single();
  }

  public boolean isValid() {
    return domain != null;
  }
}
