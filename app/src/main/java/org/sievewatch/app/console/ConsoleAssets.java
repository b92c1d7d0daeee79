package org.sievewatch.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.javalin.config.RoutesConfig;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;

/**
 * The console's one style sheet and its scripts, joined from the jars. No path comes from a
 * request.
 */
final class ConsoleAssets {
  private static final String HTMX = "/META-INF/resources/webjars/htmx.org/2.0.7/";
  private static final String CODEMIRROR = "/META-INF/resources/webjars/codemirror/5.65.19/";

  private ConsoleAssets() {}

  static void addTo(RoutesConfig routes) {
    serve(
        routes,
        "/console.css",
        "text/css",
        "/org/sievewatch/agent/service/preview/shared.css",
        CODEMIRROR + "lib/codemirror.css",
        CODEMIRROR + "addon/lint/lint.css",
        CODEMIRROR + "addon/hint/show-hint.css",
        "console.css");
    serve(routes, "/console.js", "text/javascript", HTMX + "dist/htmx.min.js", "console.js");
    serve(
        routes,
        "/editor.js",
        "text/javascript",
        CODEMIRROR + "lib/codemirror.js",
        CODEMIRROR + "addon/mode/simple.js",
        CODEMIRROR + "addon/lint/lint.js",
        CODEMIRROR + "addon/hint/show-hint.js",
        "editor.js");
  }

  private static void serve(RoutesConfig routes, String path, String type, String... resources) {
    routes.get(
        path,
        http -> {
          ByteArrayOutputStream joined = new ByteArrayOutputStream();
          for (String resource : resources) {
            try (InputStream in =
                requireNonNull(ConsoleAssets.class.getResourceAsStream(resource), resource)) {
              in.transferTo(joined);
            }
            joined.writeBytes((path.endsWith(".js") ? "\n;\n" : "\n").getBytes(UTF_8));
          }
          http.header("Cache-Control", "private, max-age=600")
              .contentType(type + "; charset=utf-8")
              .result(joined.toByteArray());
        });
  }
}
