package org.sievewatch.engine.ext;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.compile.Build;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.ScriptReader;
import org.sievewatch.engine.compile.Vocabulary;
import org.sievewatch.engine.ext.content.BodyExtension;
import org.sievewatch.engine.ext.content.DateExtension;
import org.sievewatch.engine.ext.content.EditHeaderExtension;
import org.sievewatch.engine.ext.content.EncloseExtension;
import org.sievewatch.engine.ext.content.ExtractTextExtension;
import org.sievewatch.engine.ext.content.ForEveryPartExtension;
import org.sievewatch.engine.ext.content.IndexExtension;
import org.sievewatch.engine.ext.content.MimeExtension;
import org.sievewatch.engine.ext.content.ReplaceExtension;
import org.sievewatch.engine.ext.delivery.DuplicateExtension;
import org.sievewatch.engine.ext.delivery.FccExtension;
import org.sievewatch.engine.ext.delivery.ListsExtension;
import org.sievewatch.engine.ext.delivery.NotifyExtension;
import org.sievewatch.engine.ext.delivery.RejectExtension;
import org.sievewatch.engine.ext.delivery.SpamTestExtension;
import org.sievewatch.engine.ext.delivery.VacationExtension;
import org.sievewatch.engine.ext.delivery.VirusTestExtension;
import org.sievewatch.engine.ext.outside.AccountExtension;
import org.sievewatch.engine.ext.outside.ProgramExtensions;
import org.sievewatch.engine.ext.outside.SaveExtension;
import org.sievewatch.engine.match.AsciiNumeric;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.match.UnicodeCasemap;

/** The whole language, and the way to compile a script in it. */
public final class Language {
  private static final Vocabulary VOCABULARY =
      new Vocabulary(new BaseLanguage(), extensions(), new Unsupported());

  private Language() {}

  private static List<Extension> extensions() {
    return List.of(
        new AccountExtension(),
        new BodyExtension(),
        new BuiltIn("discard"),
        new BuiltIn("imapsieve"),
        Extension.of("vnd.dovecot.imapsieve", registry -> registry.require("imapsieve")),
        new ComparatorExtension("i;ascii-casemap", Collation.ASCII_CASEMAP),
        new ComparatorExtension("i;ascii-numeric", new AsciiNumeric()),
        new ComparatorExtension("i;octet", Collation.OCTET),
        new ComparatorExtension("i;unicode-casemap", new UnicodeCasemap()),
        new CopyExtension(),
        new DateExtension(),
        new DuplicateExtension(),
        new EditHeaderExtension(),
        new EncloseExtension(),
        new EncodedCharacterExtension(),
        new EnvelopeExtension(),
        new EnvironmentExtension(),
        new EvalExtension(),
        new ExpireExtension(),
        new ExtractTextExtension(),
        new FccExtension(),
        new FileIntoExtension(),
        new ForEveryPartExtension(),
        new IhaveExtension(),
        new Imap4FlagsExtension(),
        new IncludeExtension(),
        new IndexExtension(),
        new ListsExtension(),
        new LogExtension("vnd.cyrus.log", "log"),
        new LogExtension("vnd.dovecot.debug", "debug_log"),
        new MailboxExtension(),
        new MailboxIdExtension(),
        new MetadataExtension(false),
        new MetadataExtension(true),
        new MimeExtension(),
        new MomentumExtension(),
        new NotifyExtension(),
        ProgramExtensions.execute(),
        ProgramExtensions.filter(),
        ProgramExtensions.pipe(),
        new RegexExtension(),
        new RejectExtension(),
        new RelationalExtension(),
        new ReplaceExtension(),
        new SaveExtension(),
        new SnoozeExtension(),
        Extension.of("vnd.cyrus.snooze", registry -> registry.require("snooze")),
        Extension.of("x-cyrus-snooze", registry -> registry.require("snooze")),
        new SnoozeExtension.For(),
        new SpamTestExtension(),
        new SpamTestExtension.Plus(),
        new SpecialUseExtension(),
        new SubaddressExtension(),
        new VacationExtension(),
        new VacationExtension.Seconds(),
        new VariablesExtension(),
        new VirusTestExtension(),
        new WordsExtension());
  }

  /** Compiles a file; {@code include :personal} looks in its folder. */
  public static Compilation compile(Path script, @Nullable Path globalScripts) {
    return compile(script, globalScripts, ScriptReader.FILES);
  }

  /** The same, with every script taken from {@code reader}: a draft, say, or an earlier version. */
  public static Compilation compile(
      Path script, @Nullable Path globalScripts, ScriptReader reader) {
    return new Build(VOCABULARY, reader, script.resolveSibling(""), globalScripts).compile(script);
  }

  /** Compiles a script that is in memory; {@code name} stands for it in diagnostics. */
  public static Compilation compile(
      String name, byte[] source, @Nullable Path personalScripts, @Nullable Path globalScripts) {
    return new Build(VOCABULARY, ScriptReader.FILES, personalScripts, globalScripts)
        .compile(name, source);
  }

  /** What {@code require} accepts, sorted. */
  public static List<String> capabilities() {
    return VOCABULARY.capabilities();
  }

  /** See {@link Vocabulary#words}. */
  public static List<String> words() {
    return VOCABULARY.words();
  }

  /** A name that scripts require for something that is there anyway. */
  private record BuiltIn(String capability) implements Extension {
    @Override
    public void register(Registry registry) {}
  }
}
