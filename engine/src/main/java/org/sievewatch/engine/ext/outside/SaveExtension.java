package org.sievewatch.engine.ext.outside;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.match.Glob;
import org.sievewatch.engine.match.UnicodeCasemap;
import org.sievewatch.engine.message.BodyReader;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.MimeValue;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.message.Part;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** {@code save}: attachments, or the whole message, as files. */
public final class SaveExtension implements Extension {

  @Override
  public String capability() {
    return "vnd.sievewatch.save";
  }

  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of("save")
            .tag(Tag.list(":named"))
            .tag(Tag.flag(":message"))
            .tag(Tag.string(":into"))
            .string("directory"),
        SaveExtension::save);
  }

  private static Statement save(Call call) {
    String directory = ConfiguredName.of(call, "directory", Reference.Kind.DIRECTORY);
    Value<String> subfolder =
        call.optional(":into")
            .map(into -> into.as(name -> HarmlessNames.subfolder(name.toString())))
            .orElse(Value.of(""));
    Collation anyCase = new UnicodeCasemap();
    Optional<Value<List<Glob>>> patterns =
        call.optional(":named").map(list -> list.each(key -> new Glob(anyCase.fold(key), true)));
    boolean whole = call.has(":message");
    call.readsHeaders("subject");
    return run -> {
      List<Action.SavedFile> files = new ArrayList<>();
      Message message = run.message();
      if (whole) {
        String subject = message.text("subject").filter(text -> !text.isBlank()).orElse("message");
        files.add(new Action.SavedFile(HarmlessNames.file(subject + ".eml"), message.text()));
      }
      if (!whole || patterns.isPresent()) {
        Optional<List<Glob>> globs = patterns.map(value -> value.get(run));
        attachments(
            run,
            name ->
                globs.isEmpty()
                    || globs.get().stream()
                        .anyMatch(glob -> glob.matches(anyCase.fold(Octets.of(name)), run::spend)),
            files);
      }
      if (!files.isEmpty()) {
        run.actions().add(new Action.Save(directory, subfolder.get(run), List.copyOf(files)));
      }
    };
  }

  private static void attachments(
      ScriptRun run, Predicate<String> wanted, List<Action.SavedFile> files) {
    try (BodyReader body = new BodyReader(run.message(), run::spend)) {
      for (Part part : body.root(run.message()).walk()) {
        Optional<String> name = part.type().equals("multipart") ? Optional.empty() : name(part);
        if (name.isPresent() && wanted.test(name.get())) {
          if (files.size() == Limits.SAVED_FILES) {
            throw new Fault(
                "the message has more than " + Limits.SAVED_FILES + " attachments to save",
                "save them by hand");
          }
          files.add(new Action.SavedFile(HarmlessNames.file(name.get()), body.asFile(part)));
        }
      }
    }
  }

  /** An attachment's name (RFC 2183 §2.3); empty for a part that is none. */
  private static Optional<String> name(Part part) {
    Optional<MimeValue> disposition =
        part.header().first("Content-Disposition").map(Field::mimeValue);
    Optional<MimeValue> type = part.header().first("Content-Type").map(Field::mimeValue);
    return Stream.concat(
            disposition.stream().flatMap(value -> value.parameter("filename").stream()),
            type.stream().flatMap(value -> value.parameter("name").stream()))
        .map(name -> name.toString().strip())
        .filter(name -> !name.isEmpty())
        .findFirst()
        .or(
            () ->
                disposition
                    .filter(value -> value.type().equalsIgnoreCase("attachment"))
                    .map(value -> "attachment" + extension(part)));
  }

  private static String extension(Part part) {
    if (part.type().equals("message")) {
      return ".eml";
    }
    return part.subtype().equals("pdf") ? ".pdf" : "";
  }
}
