package org.sievewatch.engine.compile;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The whole language.
 *
 * @param base what needs no {@code require}
 * @param refusals what is known and cannot work here; asked only about words that are unknown
 */
public record Vocabulary(Extension base, List<Extension> extensions, Refusals refusals) {
  /** Explains names that are refused on purpose. */
  public interface Refusals {
    @Nullable Refusal ofCapability(String capability);

    /** For a command, a test or a tag. */
    @Nullable Refusal ofWord(String word);
  }

  /**
   * Why something cannot work.
   *
   * @param words the commands, tests and tags by which a script would use it
   */
  public record Refusal(String why, String instead, Set<String> words) {}

  @Nullable Extension extension(String capability) {
    for (Extension extension : extensions) {
      if (extension.capability().equals(capability)) {
        return extension;
      }
    }
    return null;
  }

  /** What {@code require} accepts, sorted. */
  public List<String> capabilities() {
    return extensions.stream().map(Extension::capability).sorted().toList();
  }

  /** Every command, test and tag, sorted. A tag has its colon. */
  public List<String> words() {
    Registry all = new Registry(this);
    extensions.forEach(extension -> all.require(extension.capability()));
    Set<String> words = new TreeSet<>(List.of("require", "if", "elsif", "else"));
    Stream.concat(all.commands.values().stream(), all.tests.values().stream())
        .map(Registry.Definition::signature)
        .forEach(
            signature -> {
              words.add(signature.name);
              all.tags(signature).forEach(tag -> words.add(tag.name));
            });
    return List.copyOf(words);
  }
}
