package org.sievewatch.agent.ports;

import java.util.List;
import java.util.Set;

/**
 * An account's folders. Names are decoded, and otherwise as the server spells them.
 *
 * @param prefix of the personal namespace, such as {@code INBOX.}; often empty
 * @param separator empty on a server without hierarchy
 */
public record FolderTree(String prefix, String separator, List<Folder> folders) {
  /**
   * One folder, with its attributes in lower case, such as {@code \trash} and {@code \noselect}.
   */
  public record Folder(String name, Set<String> attributes) {}
}
