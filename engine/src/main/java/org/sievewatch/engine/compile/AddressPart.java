package org.sievewatch.engine.compile;

import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Octets;

/** The part of an address that a test compares (RFC 5228 §2.7.4). */
@FunctionalInterface
public interface AddressPart {
  /** The family of {@code :all}, {@code :domain} and the like. */
  String TAGS = "address parts";

  TagHook<AddressPart> HOOK = new TagHook<>();

  /** Null if the address has no such part. */
  @Nullable Octets of(Address address);

  /** A tag to attach to {@link #TAGS}. */
  static Tag tag(String name, AddressPart part) {
    return Tag.flag(name).group(TAGS).gives(HOOK, call -> part);
  }

  /** The part that the call names; by default the whole address. */
  static AddressPart chosen(Call call) {
    return call.given(HOOK, Address::all);
  }
}
