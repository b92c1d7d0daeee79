package org.sievewatch.agent.service.editing;

import java.util.Optional;

/** What became of a text that was to be saved. */
public sealed interface SaveResult {
  /** It is on the disk. The draft may have warnings. */
  record Saved(String version, CompiledDraft draft) implements SaveResult {}

  /** It has errors, so the file is as it was. */
  record Faulty(CompiledDraft draft) implements SaveResult {}

  /** The file has been changed or deleted since it was read, and is left as it is now. */
  record ChangedMeanwhile(Optional<StoredScript> current) implements SaveResult {}
}
