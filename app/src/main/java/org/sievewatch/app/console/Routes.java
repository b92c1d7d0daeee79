package org.sievewatch.app.console;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import java.nio.file.Files;
import java.util.function.Consumer;
import org.sievewatch.agent.model.Failure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives each handler a {@link Visit}, and turns a failure into a message that keeps what was typed.
 */
record Routes(RoutesConfig routes, ConsoleState state) {
  private static final Logger LOG = LoggerFactory.getLogger(Routes.class);

  void get(String path, Consumer<Visit> handler) {
    routes.get(path, http -> handle(http, handler));
  }

  void post(String path, Consumer<Visit> handler) {
    routes.post(path, http -> handle(http, handler));
  }

  /** Answers a path that no route has with a page of the console's own. */
  void addMissingPage() {
    routes.error(
        404,
        http -> handle(http, visit -> show(visit, "The console has no page at this address.")));
  }

  private static void show(Visit visit, String problem) {
    visit.render(visit.partial() ? "notice" : "failure", "text", problem);
  }

  private void handle(Context http, Consumer<Visit> handler) {
    Visit visit = new Visit(http, state);
    try (visit) {
      if (Files.notExists(state.config) && !http.path().startsWith("/setup")) {
        visit.goTo("/setup");
      } else {
        handler.accept(visit);
      }
    } catch (RuntimeException failure) {
      http.status(failure instanceof Failure ? 422 : 500);
      show(visit, words(failure));
    }
  }

  static String words(RuntimeException failure) {
    if (failure instanceof Failure known) {
      return known.problem().text();
    }
    if (failure instanceof io.javalin.http.HttpResponseException refused
        && refused.getStatus() == 413) {
      return "That is too large. A script may hold 4 MiB.";
    }
    LOG.error("the console failed: {}", failure.toString(), failure);
    return "Something went wrong that should not have. Start sievewatch with -v, and see its log.";
  }
}
