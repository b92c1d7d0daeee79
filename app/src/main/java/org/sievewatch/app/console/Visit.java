package org.sievewatch.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import io.javalin.http.Context;
import java.net.URLEncoder;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.service.drafts.OpenedScripts;
import org.sievewatch.agent.service.drafts.ScriptChoice;
import org.sievewatch.agent.service.editing.ScriptStore;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Account;
import org.sievewatch.config.Places;
import org.sievewatch.config.Settings;

/**
 * One request: its account, its parameters, and the ways to answer. Templates make links with it.
 */
public final class Visit implements AutoCloseable {
  private static final TemplateEngine TEMPLATES =
      TemplateEngine.createPrecompiled(
          null,
          ContentType.Html,
          Visit.class.getClassLoader(),
          "org.sievewatch.app.console.templates");

  final Context http;
  final ConsoleState state;
  private @Nullable Settings settings;
  private @Nullable ReadOnlyWiring wiring;

  Visit(Context http, ConsoleState state) {
    this.http = http;
    this.state = state;
  }

  Settings settings() {
    if (settings == null) {
      settings =
          state
              .settings()
              .orElseThrow(() -> Failure.misconfigured("There is no configuration yet."));
    }
    return settings;
  }

  /** The names of the accounts; none while the configuration is missing or wrong. */
  public List<String> accounts() {
    try {
      return settings().accounts().stream().map(Account::name).toList();
    } catch (Failure unreadable) {
      return List.of();
    }
  }

  public String accountName() {
    String asked = http.queryParam("account");
    return asked != null
        ? asked
        : state.onlyAccount.or(() -> accounts().stream().findFirst()).orElse("");
  }

  public Account account() {
    String name = accountName();
    return settings().accounts().stream()
        .filter(account -> account.name().equals(name))
        .findFirst()
        .orElseThrow(() -> Failure.misconfigured(state.config + " has no account `" + name + "`."));
  }

  /** The settings, with only this account. */
  Settings own() {
    return settings().withAccounts(List.of(account()));
  }

  ReadOnlyWiring wiring() {
    if (wiring == null) {
      wiring = ReadOnlyWiring.open(own(), state.process);
    }
    return wiring;
  }

  /** Whether the script that the request names is one of {@code global_scripts}. */
  public boolean global() {
    return http.queryParam("global") != null;
  }

  ScriptStore store() {
    return global()
        ? ScriptStore.global(settings(), account(), state.process.clock())
        : new ScriptStore(settings(), account(), state.process.clock());
  }

  List<ScriptChoice> scriptChoices() {
    return ScriptChoice.all(
        settings(), account(), store().fileOf(scriptName()), state.process.clock());
  }

  /** The script that the request names; else the active one. */
  String scriptName() {
    ScriptStore store = store();
    return has("script")
        ? text("script")
        : store.active().or(() -> store.nameOf(account().script())).orElse("filter");
  }

  OpenedScripts.Opened script() {
    return state.scripts.open(store(), scriptName());
  }

  /** Whether the script that the request names is known to run on new mail. */
  public boolean scriptFiltersNewMail() {
    try {
      return OpenedScripts.filtersNewMail(store(), scriptName());
    } catch (Failure unreadable) {
      return false;
    }
  }

  /** The script as it was when the sending page was made. */
  OpenedScripts.Opened scriptAsSeen() {
    return state.scripts.reopen(store(), scriptName(), text("version"));
  }

  List<String> texts(String name) {
    List<String> posted = http.req().getMethod().equals("POST") ? http.formParams(name) : List.of();
    return posted.isEmpty() ? http.queryParams(name) : posted;
  }

  /** A field of the form or the query; empty if there is none. */
  public String text(String name) {
    return texts(name).stream().findFirst().orElse("");
  }

  public boolean has(String name) {
    return !text(name).isEmpty();
  }

  long number(String name) {
    return has(name) ? parseNumber(text(name)) : 0;
  }

  int index(String name) {
    return (int) Math.min(number(name), Integer.MAX_VALUE - 1);
  }

  static long parseNumber(String text) {
    if (!text.matches("[0-9]{1,18}")) {
      throw Failure.misconfigured("\"" + SafeText.line(text) + "\" is not a whole number.");
    }
    return Long.parseLong(text);
  }

  /**
   * A path of this account, with names and values in turn. Empty values are left out. A "script" is
   * in the same folder as this request's.
   */
  public String link(String path, Object... query) {
    return linkOf(accountName(), path, query)
        + (global() && query.length > 0 && query[0].equals("script") ? "&global=yes" : "");
  }

  /** The same, and it names the rule that this request names, if any. */
  public String linkWithRule(String path, Object... query) {
    return link(
        path,
        Stream.concat(
                Stream.of(
                    "script", text("script"), "version", text("version"), "index", text("index")),
                Stream.of(query))
            .toArray());
  }

  /** A path of any account. */
  public static String linkOf(String account, String path, Object... query) {
    StringBuilder link = new StringBuilder(path + "?account=" + URLEncoder.encode(account, UTF_8));
    for (int i = 0; i < query.length; i += 2) {
      String value = query[i + 1].toString();
      if (!value.isEmpty()) {
        link.append('&').append(query[i]).append('=').append(URLEncoder.encode(value, UTF_8));
      }
    }
    return link.toString();
  }

  public boolean demo() {
    return state.deliver.isPresent();
  }

  /** For a command that the user is to type; empty if the configuration is in the usual place. */
  public String configOption() {
    return state.config.equals(Places.of(state.process.env()).configFile())
        ? ""
        : " --config \"" + state.config + "\"";
  }

  public String day(LocalDate day) {
    return DateTimeFormatter.ofPattern("d MMM yyyy", Locale.ENGLISH).format(day);
  }

  public String time(Instant time) {
    Clock clock = state.process.clock();
    ZonedDateTime local = time.atZone(clock.getZone());
    LocalDate today = LocalDate.now(clock);
    String pattern =
        local.toLocalDate().equals(today)
            ? "'today' HH:mm"
            : local.getYear() == today.getYear() ? "d MMM HH:mm" : "d MMM yyyy";
    return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).format(local);
  }

  /** Whether htmx asks, for a part of a page. */
  boolean partial() {
    return http.header("HX-Request") != null;
  }

  void goTo(String link) {
    if (partial()) {
      http.header("HX-Redirect", link);
    } else {
      http.redirect(link);
    }
  }

  /** Renders a template with this visit, and with names and values in turn. */
  void render(String template, Object... values) {
    Map<String, Object> model = new HashMap<>(Map.of("visit", this));
    for (int i = 0; i < values.length; i += 2) {
      model.put((String) values[i], values[i + 1]);
    }
    StringOutput html = new StringOutput();
    TEMPLATES.render(template + ".jte", model, html);
    http.contentType("text/html; charset=utf-8").result(html.toString().getBytes(UTF_8));
  }

  @Override
  public void close() {
    if (wiring != null) {
      wiring.close();
    }
  }
}
