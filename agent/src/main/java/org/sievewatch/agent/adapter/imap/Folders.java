package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.imap.Command.Kind;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;

/** The commands about one folder as a whole. */
final class Folders {
  private final Pipeline pipeline;

  /** A STATUS reply for a name that no command used: a server may spell it in its own way. */
  private @Nullable Look stray;

  Folders(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  Pending<FolderState> select(String folder, boolean readOnly) {
    Look look = new Look();
    String text = (readOnly ? "EXAMINE " : "SELECT ") + pipeline.quoted(folder);
    pipeline.queue(
        new Command(Kind.SELECT, text, folder, Uids.NONE) {
          @Override
          boolean begin() {
            pipeline.selection().opening();
            return false;
          }

          @Override
          boolean hear(Line line) {
            if (!line.isOK()) {
              return false;
            }
            Status status = line.status();
            return look.read(status.code(), status.details());
          }

          @Override
          void end(Status status) {
            boolean useless = status.ok() && look.uidValidity < 0;
            look.status =
                useless ? Status.of(false, false, "it opens without a UIDVALIDITY") : status;
            pipeline.selection().opened(look.status, look.uidValidity, look.uidNext);
          }
        });
    return pipeline.pending(look::state);
  }

  Pending<FolderState> status(String folder) {
    String spelled = pipeline.names().encode(folder, pipeline.offered());
    String start = "STATUS " + ImapSyntax.quoted(spelled);
    StatusCommand command = new StatusCommand(start + " (UIDVALIDITY UIDNEXT)", folder, spelled);
    pipeline.queue(command);
    if (!pipeline.offered().has("OBJECTID")) {
      return pipeline.pending(() -> command.state);
    }
    // Cyrus 3.6 garbles MAILBOXID when it is asked for beside UIDNEXT.
    StatusCommand id = new StatusCommand(start + " (MAILBOXID)", folder, spelled);
    pipeline.queue(id);
    return pipeline.pending(
        () ->
            new FolderState(
                command.state.reply(),
                command.state.uidValidity(),
                command.state.uidNext(),
                null,
                id.state.mailboxId()));
  }

  Pending<Reply> create(String folder) {
    Look look = new Look();
    pipeline.queue(
        new Command(Kind.CREATE, "CREATE " + pipeline.quoted(folder), folder, Uids.NONE) {
          @Override
          void end(Status status) {
            look.status = status.ofCreate(folder);
            // It may exist from a run that died before it could subscribe.
            if (status.ok() || status.code().equals("ALREADYEXISTS")) {
              pipeline.queueAside(new Command(Kind.PLAIN, "SUBSCRIBE " + pipeline.quoted(folder)));
            }
          }
        });
    return pipeline.pending(() -> look.status.reply());
  }

  /** RFC 5464 §4.2. */
  Pending<Optional<String>> metadata(String folder, String entry) {
    Capabilities offered = pipeline.offered();
    boolean askable =
        (offered.has("METADATA") || (folder.isEmpty() && offered.has("METADATA-SERVER")))
            && entry.startsWith("/")
            && ImapSyntax.isPrintable(entry)
            && entry.indexOf('*') < 0
            && entry.indexOf('%') < 0;
    if (!askable) {
      return Optional::empty;
    }
    Metadata command = new Metadata(folder, entry);
    pipeline.queue(command);
    return pipeline.pending(command::result);
  }

  /** What is heard of a folder, in response codes or as STATUS items. */
  private static final class Look {
    Status status = Status.of(false, false, "");
    long uidValidity = -1;
    private long uidNext;
    private @Nullable Set<String> permanentFlags;
    private String mailboxId = "";

    boolean read(String item, ReplyTokens value) {
      switch (item) {
        case "UIDVALIDITY" -> uidValidity = value.number();
        case "UIDNEXT" -> uidNext = value.number();
        case "PERMANENTFLAGS" -> permanentFlags = value.names();
        case "MAILBOXID" -> {
          List<String> id = value.words();
          mailboxId = id == null || id.isEmpty() ? "" : id.get(0);
        }
        default -> {
          return false;
        }
      }
      return true;
    }

    FolderState state() {
      return status.ok()
          ? new FolderState(
              status.reply(),
              Math.max(0, uidValidity),
              Math.max(0, uidNext),
              permanentFlags,
              mailboxId)
          : new FolderState(status.reply(), 0, 0, null, "");
    }
  }

  private final class StatusCommand extends Command {
    private final String spelled;
    private @Nullable Look look;
    FolderState state = new Look().state();

    StatusCommand(String text, String folder, String spelled) {
      super(Kind.STATUS, text, folder, Uids.NONE);
      this.spelled = spelled;
    }

    @Override
    boolean hear(Line line) {
      if (!line.is("STATUS") || look != null) {
        return false;
      }
      ReplyTokens data = line.data();
      boolean mine = spelled.equals(data.word());
      Look heard = new Look();
      while (data.more()) {
        String item = data.take('(') ? "" : data.word();
        if (item == null) {
          data.skip();
        } else {
          heard.read(item.toUpperCase(Locale.ROOT), data);
        }
      }
      look = mine ? heard : null;
      stray = mine ? null : heard;
      return mine;
    }

    @Override
    void end(Status status) {
      Look heard = look != null ? look : stray != null ? stray : new Look();
      stray = null;
      heard.status = status;
      state = heard.state();
    }
  }

  private final class Metadata extends Command {
    private final String entry;
    private @Nullable String value;
    private @Nullable Status trouble;

    Metadata(String folder, String entry) {
      super(
          Kind.METADATA,
          "GETMETADATA " + pipeline.quoted(folder) + " (" + ImapSyntax.quoted(entry) + ")",
          folder,
          Uids.NONE);
      this.entry = entry;
    }

    @Override
    boolean hear(Line line) {
      if (!line.is("METADATA")) {
        return false;
      }
      ReplyTokens data = line.data();
      data.skip();
      for (boolean values = data.take('('); values && data.more(); ) {
        String name = data.word();
        byte[] octets = data.take("NIL") ? null : data.string();
        values = name != null;
        value = octets != null && entry.equalsIgnoreCase(name) ? new String(octets, UTF_8) : value;
      }
      return true;
    }

    @Override
    void end(Status status) {
      trouble = !status.ok() && status.passing() ? status : null;
    }

    Optional<String> result() {
      if (trouble != null) {
        throw pipeline.connection().refused("read the annotation " + entry, trouble);
      }
      return Optional.ofNullable(value);
    }
  }
}
