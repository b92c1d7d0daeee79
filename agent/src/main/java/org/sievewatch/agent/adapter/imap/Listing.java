package org.sievewatch.agent.adapter.imap;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.imap.Command.Kind;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.agent.ports.Pending;

/** NAMESPACE and LIST, which together make the tree of folders. */
final class Listing {
  private final Pipeline pipeline;
  private final Map<String, FolderTree.Folder> folders = new LinkedHashMap<>();
  private String prefix = "";
  private @Nullable String separator;
  private String listedSeparator = "";
  private @Nullable Status refusal;

  private Listing(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  static Pending<FolderTree> queue(Pipeline pipeline) {
    Listing listing = new Listing(pipeline);
    listing.ask();
    return pipeline.pending(listing::result);
  }

  private void ask() {
    Capabilities offered = pipeline.offered();
    if (offered.has("NAMESPACE")) {
      pipeline.queue(
          new Command(Kind.PLAIN, "NAMESPACE") {
            @Override
            boolean hear(Line line) {
              return line.is("NAMESPACE") && separator == null && readNamespace(line.data());
            }
          });
    }
    // RFC 6154 §2 lets a server keep the attributes out of a plain LIST.
    boolean extended = offered.has("SPECIAL-USE") && offered.has("LIST-EXTENDED");
    pipeline.queue(
        new Command(Kind.LIST, "LIST \"\" \"*\"" + (extended ? " RETURN (SPECIAL-USE)" : "")) {
          @Override
          boolean hear(Line line) {
            return line.is("LIST") && readFolder(line.data());
          }

          @Override
          void end(Status status) {
            refusal = status.ok() ? null : status;
          }
        });
  }

  /** The first personal namespace (RFC 2342 §5). */
  private boolean readNamespace(ReplyTokens data) {
    List<String> first = data.take('(') ? data.words() : null;
    if (first != null && first.size() >= 2) {
      prefix = pipeline.names().decode(first.get(0), pipeline.offered());
      separator = separator(first.get(1));
    }
    return true;
  }

  private boolean readFolder(ReplyTokens data) {
    Set<String> attributes = data.names();
    String itsSeparator = separator(data.word());
    String spelled = data.word();
    if (attributes == null || spelled == null) {
      return true;
    }
    // RFC 5258 §3.
    if (attributes.contains("\\nonexistent")) {
      attributes.add("\\noselect");
    }
    if (folders.isEmpty() || spelled.equalsIgnoreCase("INBOX")) {
      listedSeparator = itsSeparator;
    }
    String name = pipeline.names().decode(spelled, pipeline.offered());
    // A SELECT that travels with the LIST names its folder again (RFC 9051 §6.3.2).
    FolderTree.Folder known = folders.get(name);
    attributes.addAll(known == null ? Set.of() : known.attributes());
    folders.put(name, new FolderTree.Folder(name, Set.copyOf(attributes)));
    return true;
  }

  private static String separator(@Nullable String said) {
    return said == null || said.equalsIgnoreCase("NIL") ? "" : said;
  }

  private FolderTree result() {
    if (refusal != null) {
      throw pipeline.connection().refused("list the folders", refusal);
    }
    return new FolderTree(
        prefix, separator == null ? listedSeparator : separator, List.copyOf(folders.values()));
  }
}
