package org.sievewatch.app.managesieve;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Collectors;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.service.editing.CompiledDraft;
import org.sievewatch.agent.service.editing.SaveResult;
import org.sievewatch.agent.service.editing.ScriptRefusal;
import org.sievewatch.agent.service.editing.ScriptStore;
import org.sievewatch.agent.service.rules.DroppedListTag;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.runtime.Fault;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The commands on one account's scripts (RFC 5804 §2.5 to §2.12), as calls of its store. */
record ScriptRequests(String account, ScriptStore store) {
  static final String TOO_LARGE =
      "a script may hold "
          + (ManageSieveLimits.SCRIPT >> 20)
          + " MiB here. Split it, and join the parts with include.";

  private static final String NO_LIST_TAG =
      "this test names a list but has no :list, so it would never match. If your editor drops"
          + " :list, as Roundcube does, move the rule into another script, and include that here.";

  private static final Logger LOG = LoggerFactory.getLogger(ScriptRequests.class);

  /** A compile takes many times a script's size, and filing needs the same heap. */
  private static final Object COMPILING = new Object();

  SieveResponse haveSpace(String name, long size) {
    if (size > ManageSieveLimits.SCRIPT) {
      return SieveResponse.no("QUOTA/MAXSIZE", TOO_LARGE);
    }
    store.checkRoom(name, size);
    return SieveResponse.OK;
  }

  /** For a rule's form, Roundcube shows no more than "Server error", so the log has the reason. */
  SieveResponse put(String name, byte[] text) {
    SieveResponse response = save(name, text);
    if (response.status() == SieveResponse.Status.NO) {
      LOG.warn(
          "{}: a script from a ManageSieve client was not saved: {}",
          account,
          SafeText.line(response.text().lines().findFirst().orElse("")));
    }
    return response;
  }

  private SieveResponse save(String name, byte[] text) {
    if (text.length == 0) {
      return SieveResponse.no("an empty script is not saved. Put a comment in it, or delete it.");
    }
    SaveResult result;
    synchronized (COMPILING) {
      Optional<SieveResponse> refusal = withoutListTag(name, text);
      if (refusal.isPresent()) {
        return refusal.get();
      }
      result = store.save(name, text, null);
    }
    if (result instanceof SaveResult.Saved saved) {
      log("saved " + Fault.quote(name));
      return verdict(name, saved.draft());
    }
    // No version was expected, so the only other result is a fault.
    return verdict(name, ((SaveResult.Faulty) result).draft());
  }

  SieveResponse check(byte[] text) {
    synchronized (COMPILING) {
      return withoutListTag("script", text).orElseGet(() -> verdict("script", store.compile(text)));
    }
  }

  /** It is an error and not a warning, so that the script never comes into force. */
  private static Optional<SieveResponse> withoutListTag(String name, byte[] text) {
    return DroppedListTag.in(new String(text, UTF_8)).stream()
        .mapToObj(line -> SieveResponse.no(name + ": line " + line + ": error: " + NO_LIST_TAG))
        .findFirst();
  }

  SieveResponse list(OutputStream out) throws IOException {
    for (ScriptStore.ListedScript script : store.list()) {
      String line = SieveResponse.quoted(script.name()) + (script.active() ? " ACTIVE" : "");
      out.write((line + "\r\n").getBytes(UTF_8));
    }
    return SieveResponse.OK;
  }

  SieveResponse get(String name, OutputStream out) throws IOException {
    byte[] text = store.read(name).bytes();
    out.write(("{" + text.length + "}\r\n").getBytes(UTF_8));
    out.write(text);
    out.write("\r\n".getBytes(UTF_8));
    return SieveResponse.OK;
  }

  SieveResponse setActive(String name) {
    if (name.isEmpty()) {
      store.deactivate();
      log("left no script active, so all new mail is kept");
      return SieveResponse.OK;
    }
    synchronized (COMPILING) {
      CompiledDraft script = store.activate(name);
      if (!script.canBeSaved()) {
        return verdict(name, script);
      }
    }
    log("made " + Fault.quote(name) + " the active script");
    return SieveResponse.OK;
  }

  SieveResponse delete(String name) {
    store.delete(name);
    log("deleted " + Fault.quote(name));
    return SieveResponse.OK;
  }

  SieveResponse rename(String name, String newName) {
    store.rename(name, newName);
    log("renamed " + Fault.quote(name) + " to " + Fault.quote(newName));
    return SieveResponse.OK;
  }

  static SieveResponse refused(ScriptRefusal refusal) {
    return SieveResponse.no(
        switch (refusal.kind()) {
          case BAD_NAME, CONFIGURED -> "";
          case NO_SUCH_SCRIPT -> "NONEXISTENT";
          case NAME_TAKEN -> "ALREADYEXISTS";
          case ACTIVE -> "ACTIVE";
          case TOO_LARGE -> "QUOTA/MAXSIZE";
          case TOO_MANY -> "QUOTA/MAXSCRIPTS";
        },
        refusal.problem().text());
  }

  private void log(String change) {
    LOG.info("{}: a ManageSieve client {}", account, change);
  }

  /** Errors come first, since some clients show only the first line. */
  private static SieveResponse verdict(String name, CompiledDraft draft) {
    if (draft.diagnostics().isEmpty()) {
      return SieveResponse.OK;
    }
    String text =
        draft.diagnostics().stream()
            .sorted(Comparator.comparing(diagnostic -> !diagnostic.isError()))
            .map(diagnostic -> line(name, draft, diagnostic))
            .collect(Collectors.joining("\r\n"));
    return draft.canBeSaved()
        ? new SieveResponse(SieveResponse.Status.OK, "WARNINGS", text)
        : SieveResponse.no(text);
  }

  /** Roundcube marks line N for "NAME: line N: text", so an include's line is worded otherwise. */
  private static String line(String name, CompiledDraft draft, Diagnostic diagnostic) {
    String file = diagnostic.place().file();
    String place =
        "line "
            + diagnostic.place().line()
            + (file.equals(draft.file().toString()) ? "" : " of the included " + file);
    String text = place + (diagnostic.isError() ? ": error: " : ": warning: ") + diagnostic.text();
    return name + ": " + text.replace(draft.file().getParent() + File.separator, "");
  }
}
