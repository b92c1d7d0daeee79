package org.sievewatch.agent.service.editing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.service.editing.ScriptRefusal.Kind;
import org.sievewatch.agent.service.editing.ScriptStore.ListedScript;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Settings;

class ScriptStoreTest {
  private static final Instant START = Instant.parse("2026-03-01T10:00:00Z");

  @TempDir Path folder;
  private Account account;
  private ScriptStore store;

  @BeforeEach
  void oneScript() throws IOException {
    Files.writeString(folder.resolve("filter.sieve"), "# by hand\n");
    Files.writeString(folder.resolve("config.toml"), "");
    store = store("managesieve = true", START);
  }

  private ScriptStore store(String keys, Instant now) {
    Settings settings =
        Configuration.parse(
            """
            [accounts.home]
            address = "me@example.org"
            imap = { host = "127.0.0.1", password = "secret" }
            %s
            %s
            """
                .formatted(keys.contains("script =") ? "" : "script = 'filter.sieve'", keys),
            folder);
    account = settings.accounts().get(0);
    return new ScriptStore(settings, account, Clock.fixed(now, ZoneOffset.UTC));
  }

  private SaveResult save(String name, String text) {
    return store.save(name, text.getBytes(UTF_8), null);
  }

  private List<String> earlier(String name) {
    return store.versions(name).stream()
        .map(version -> store.readVersion(name, version.id()).text())
        .toList();
  }

  private static void refused(Kind kind, Runnable request) {
    assertThatThrownBy(request::run)
        .isInstanceOfSatisfying(
            ScriptRefusal.class, refusal -> assertThat(refusal.kind()).isEqualTo(kind));
  }

  @Test
  void lookingWritesNothing() {
    assertThat(store.list())
        .containsExactly(new ListedScript("filter", folder.resolve("filter.sieve"), true, true));
    assertThat(store.compile("filter", "keep;".getBytes(UTF_8)).canBeSaved()).isTrue();
    assertThat(store.versions("filter")).isEmpty();
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("filter.sieve", "config.toml");
  }

  @Test
  void whatDoesNotCompileOrLacksANameIsNotSaved() {
    assertThat(save("filter", "kep;")).isInstanceOf(SaveResult.Faulty.class);
    assertThat(save("filter", "\nredirect \"a@example.org\";"))
        .isInstanceOfSatisfying(
            SaveResult.Faulty.class,
            faulty -> assertThat(faulty.draft().diagnostics().get(0).text()).contains("SMTP"));
    assertThat(store.read("filter").text()).isEqualTo("# by hand\n");
  }

  @Test
  void aSaveOverAChangedFileLosesNeither() throws IOException {
    String read = store.read("filter").version();
    Files.writeString(folder.resolve("filter.sieve"), "stop;");

    assertThat(store.save("filter", "keep;".getBytes(UTF_8), read))
        .isInstanceOfSatisfying(
            SaveResult.ChangedMeanwhile.class,
            changed -> assertThat(changed.current().orElseThrow().text()).isEqualTo("stop;"));
    assertThat(store.save("filter", "keep;".getBytes(UTF_8), StoredScript.ABSENT))
        .isInstanceOf(SaveResult.ChangedMeanwhile.class);
    assertThat(store.save("filter", "keep;".getBytes(UTF_8), store.read("filter").version()))
        .isInstanceOf(SaveResult.Saved.class);
    assertThat(earlier("filter")).containsExactly("stop;");
  }

  @Test
  void versionsFollowARenameAndOutliveADeletion() {
    save("a", "#1");
    save("a", "#2");
    save("a", "#2");
    store.rename("a", "b");
    store.delete("b");

    assertThat(earlier("b")).containsExactly("#2", "#1");
    store.save(
        "b", store.readVersion("b", store.versions("b").get(1).id()).bytes(), StoredScript.ABSENT);
    assertThat(store.read("b").text()).isEqualTo("#1");
    refused(Kind.NO_SUCH_SCRIPT, () -> store.readVersion("b", "../../../config.toml"));
  }

  @Test
  void manySavesDoNotPushOutWhatADayBeganWith() {
    save("filter", "# first day");
    store = store("managesieve = true", START.plus(Duration.ofDays(1)));
    for (int i = 0; i < 60; i++) {
      save("filter", "#" + i);
    }

    assertThat(earlier("filter"))
        .hasSize(EarlierVersions.NEWEST + 2)
        .startsWith("#58")
        .endsWith("#9", "# first day", "# by hand\n");
  }

  @Test
  void everyNameComesBackAndStaysInTheFolder() {
    List<String> names =
        List.of(
            "../up",
            "/etc/x",
            ".",
            "..",
            ".sievewatch",
            "a\\b",
            "NUL",
            "a",
            "a.sieve",
            "a%2Esieve",
            "50%",
            "%%",
            "a+b c",
            "Büro",
            "config.toml",
            "x".repeat(128),
            "😀".repeat(128),
            "😀".repeat(127) + "!");
    names.forEach(name -> save(name, "# " + name));

    assertThat(store.list())
        .filteredOn(script -> !script.configured())
        .allSatisfy(
            script -> {
              assertThat(script.file()).hasParentRaw(folder);
              assertThat(script.file().getFileName().toString())
                  .matches("[^.][ -~]{0,127}\\.sieve");
              assertThat(store.read(script.name()).text()).isEqualTo("# " + script.name());
            })
        .extracting(ListedScript::name)
        .containsExactlyInAnyOrderElementsOf(names);
    for (String name : List.of("", "a\nb", "a\u2028", "x".repeat(129))) {
      refused(Kind.BAD_NAME, () -> save(name, "keep;"));
    }
  }

  @Test
  void theActiveScriptIsAChoiceThatTheConfigurationCanOverrule() throws IOException {
    save("other", "keep;");
    store.activate("other");
    store.rename("other", "new");
    assertThat(ScriptService.scriptsOf(account)).containsExactly(folder.resolve("new.sieve"));
    refused(Kind.ACTIVE, () -> store.delete("new"));
    refused(Kind.CONFIGURED, () -> store.delete("filter"));
    refused(Kind.CONFIGURED, () -> store.rename("filter", "x"));
    refused(Kind.NAME_TAKEN, () -> store.rename("new", "filter"));
    Files.writeString(folder.resolve("broken.sieve"), "kep;");
    assertThat(store.activate("broken").canBeSaved()).isFalse();
    assertThat(store.active()).contains("new");

    store.deactivate();
    assertThat(store.active()).isEmpty();
    assertThat(ScriptService.compileActive(account).rules()).isEmpty();
    assertThat(store("managesieve = true\nscript = 'new.sieve'", START).active()).contains("new");
    assertThat(store("", START).active()).contains("filter");
    refused(Kind.CONFIGURED, () -> store("", START).activate("new"));
  }

  @Test
  void aDraftOfAnIncludeIsCompiledWithinItsMainScript() {
    save("filter", "require \"include\"; include \"part\";");

    assertThat(
            store
                .compileWithinActive("part", "if true {}".getBytes(UTF_8))
                .orElseThrow()
                .program()
                .rules())
        .hasSize(1);
  }

  @Test
  void anIncludeFindsASavedScriptByItsName() {
    save("a", "if true {} if true {}");
    for (String name : List.of("Mein Satz/1", "Büro", "a.sieve", "../up", "ü".repeat(128))) {
      save(name, "if true {}");
      String main = "require \"include\"; include \"" + name + "\";";

      assertThat(store.compile(main.getBytes(UTF_8)).program().rules()).as(name).hasSize(1);
    }
  }

  @Test
  void limitsAreRefused() throws IOException {
    for (int i = 1; i < ScriptStore.MOST_SCRIPTS; i++) {
      Files.writeString(folder.resolve(i + ".sieve"), "");
    }

    refused(Kind.TOO_MANY, () -> save("more", "keep;"));
    refused(Kind.TOO_LARGE, () -> store.checkRoom("1", ScriptStore.LARGEST_SCRIPT + 1));
    assertThat(save("1", "keep;")).isInstanceOf(SaveResult.Saved.class);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void theConfiguredLinkAndItsModeStayAndNoOtherLinkIsFollowed() throws IOException {
    Path real = Files.createDirectory(folder.resolve("dotfiles")).resolve("rules");
    Files.move(folder.resolve("filter.sieve"), real);
    Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-r-----"));
    Files.createSymbolicLink(folder.resolve("filter.sieve"), real);
    Files.createSymbolicLink(folder.resolve("out.sieve"), folder.resolve("config.toml"));

    save("filter", "keep;");

    assertThat(real).hasContent("keep;");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
        .isEqualTo("rw-r-----");
    refused(Kind.NO_SUCH_SCRIPT, () -> store.read("out"));
    refused(Kind.NAME_TAKEN, () -> save("out", "keep;"));
  }

  private static String otherAccount(String script) {
    return "[accounts.work]\naddress = 'w@example.org'\nimap = { host = '127.0.0.1', password = 'secret' }\nscript = '"
        + script
        + "'";
  }

  @Test
  void anotherAccountsScriptIsNeitherListedNorReplaced() throws IOException {
    Files.writeString(folder.resolve("work.sieve"), "keep;");
    store = store("script = 'filter.sieve'\n" + otherAccount("work.sieve"), START);
    assertThat(store.list()).extracting(ListedScript::name).containsExactly("filter");
    refused(Kind.NAME_TAKEN, () -> save("work", "stop;"));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aConfiguredLinkMayNotLeadAmongScriptsThatOthersUse() throws IOException {
    Path target = Files.createDirectory(folder.resolve("common")).resolve("a.sieve");
    Files.createSymbolicLink(folder.resolve("link.sieve"), Files.writeString(target, "keep;"));
    String own = "managesieve = true\nscript = 'link.sieve'\n";
    assertThat(store(own, START).active()).contains("link");
    for (String keys : List.of("global_scripts = 'common'", otherAccount("common/b.sieve"))) {
      assertThatThrownBy(() -> store(own + keys, START)).hasMessageContaining("is a link to");
    }
  }
}
