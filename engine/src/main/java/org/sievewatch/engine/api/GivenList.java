package org.sievewatch.engine.api;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.sievewatch.engine.runtime.Surroundings;

/** A list whose members a caller has given. It matches as a list in a file does. */
final class GivenList implements Surroundings.AddressList {
  private final Map<String, String> byKey = new LinkedHashMap<>();

  GivenList(Collection<String> members) {
    members.forEach(member -> byKey.putIfAbsent(key(member.strip()), member.strip()));
  }

  static String key(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
  }

  @Override
  public Optional<String> find(String value) {
    String key = key(value);
    String domain = "@" + key.substring(key.lastIndexOf('@') + 1);
    return Optional.ofNullable(byKey.get(byKey.containsKey(key) ? key : domain));
  }

  @Override
  public Collection<String> members() {
    return Collections.unmodifiableCollection(byKey.values());
  }
}
