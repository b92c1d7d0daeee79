package org.sievewatch.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.app.setup.Init;
import org.sievewatch.app.setup.SignInGuide;

/** Sets up the first account, or a further one. */
final class SetupRoutes {
  private SetupRoutes() {}

  static void addTo(Routes routes) {
    routes.get("/setup", visit -> visit.render("setup"));
    routes.post(
        "/setup",
        visit -> {
          if (visit.demo()) {
            throw Failure.misconfigured(
                "The demo forgets everything when it ends. For your own account, run `sievewatch console`.");
          }
          SetupConversation conversation =
              new SetupConversation(wishes(visit), visit.state.process);
          visit.state.setup.ifPresent(SetupConversation::cancel);
          visit.state.setup = Optional.of(conversation);
          conversation.start();
          show(visit);
        });
    routes.get("/setup/step", SetupRoutes::show);
    routes.post(
        "/setup/step",
        visit -> {
          conversation(visit).answer(visit.index("number"), visit.text("answer"));
          show(visit);
        });
  }

  private static SetupConversation conversation(Visit visit) {
    return visit.state.setup.orElseThrow(
        () -> Failure.misconfigured("No set-up is under way. Start one."));
  }

  private static void show(Visit visit) {
    SetupConversation.Stand stand = conversation(visit).stand();
    stand
        .account()
        .ifPresentOrElse(
            name ->
                visit.goTo(
                    "/editor?welcome=yes&account=" + java.net.URLEncoder.encode(name, UTF_8)),
            () -> visit.render("setupStep", "stand", stand));
  }

  private static Init.Wishes wishes(Visit visit) {
    Map<String, Object> imap = new LinkedHashMap<>();
    for (String key : List.of("host", "security", "user")) {
      field(visit, key).ifPresent(value -> imap.put(key, value));
    }
    field(visit, "port").ifPresent(port -> imap.put("port", visit.index("port")));
    Map<String, Object> oauth2 = new LinkedHashMap<>();
    for (String key : List.of("client_id", "client_secret", "tenant")) {
      field(visit, key).ifPresent(value -> oauth2.put(key, value));
    }
    SignInGuide.Way way =
        Stream.of(SignInGuide.Way.values())
            .filter(each -> each.name().equals(visit.text("way")))
            .findFirst()
            .orElse(SignInGuide.Way.BROWSER);
    return new Init.Wishes(
        visit.state.config,
        field(visit, "name"),
        field(visit, "address"),
        Optional.empty(),
        imap,
        oauth2,
        way,
        false);
  }

  private static Optional<String> field(Visit visit, String name) {
    return Optional.of(visit.text(name).strip()).filter(text -> !text.isEmpty());
  }
}
