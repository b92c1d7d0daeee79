package org.sievewatch.app.cli.terminal;

import java.io.IOException;
import java.net.URI;
import java.util.List;
import org.slf4j.LoggerFactory;

/** Starts the user's browser, where there is a desktop. */
public final class Browser {
  private Browser() {}

  public static void open(Shell shell, URI page) {
    String system = System.getProperty("os.name", "");
    boolean desktop =
        shell.env().containsKey("DISPLAY") || shell.env().containsKey("WAYLAND_DISPLAY");
    List<String> command =
        system.startsWith("Windows")
            ? List.of("rundll32", "url.dll,FileProtocolHandler", page.toString())
            : system.startsWith("Mac")
                ? List.of("open", page.toString())
                : desktop ? List.of("xdg-open", page.toString()) : List.of();
    if (!command.isEmpty()) {
      try {
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
      } catch (IOException noBrowser) {
        LoggerFactory.getLogger(Browser.class).debug("cannot start a browser", noBrowser);
      }
    }
  }
}
