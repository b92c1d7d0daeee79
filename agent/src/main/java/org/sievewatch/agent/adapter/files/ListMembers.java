package org.sievewatch.agent.adapter.files;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.sievewatch.engine.runtime.Surroundings;

/** One list's entries. An entry {@code @example.com} stands for every address at that domain. */
final class ListMembers implements Surroundings.AddressList {
  private final Map<String, String> byKey = new LinkedHashMap<>();

  ListMembers(List<String> entries) {
    for (String entry : entries) {
      byKey.putIfAbsent(key(entry), entry);
    }
  }

  @Override
  public Optional<String> find(String value) {
    String key = key(value);
    String member = byKey.get(key);
    if (member == null) {
      member = byKey.get("@" + key.substring(key.lastIndexOf('@') + 1));
    }
    return Optional.ofNullable(member);
  }

  @Override
  public Collection<String> members() {
    return Collections.unmodifiableCollection(byKey.values());
  }

  private static String key(String value) {
    return Normalizer.normalize(value, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
  }
}
