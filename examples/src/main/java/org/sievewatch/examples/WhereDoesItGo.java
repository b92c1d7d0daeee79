package org.sievewatch.examples;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.sievewatch.engine.api.InvalidScriptException;
import org.sievewatch.engine.api.SieveAction;
import org.sievewatch.engine.api.SieveResult;
import org.sievewatch.engine.api.SieveScript;

/** Embeds the engine: {@code WhereDoesItGo SCRIPT MESSAGE.eml...} prints each message's folders. */
public final class WhereDoesItGo {
  private WhereDoesItGo() {}

  public static void main(String[] args) throws IOException, InvalidScriptException {
    SieveScript script = SieveScript.compile(Path.of(args[0]));
    for (String file : List.of(args).subList(1, args.length)) {
      SieveResult result = script.run(Files.readAllBytes(Path.of(file)));
      result.error().ifPresent(System.err::println);
      for (SieveAction action : result.actions()) {
        if (action instanceof SieveAction.FileInto into) {
          System.out.println(file + " goes to " + into.mailbox());
        } else if (action instanceof SieveAction.Keep) {
          System.out.println(file + " stays");
        }
      }
    }
  }
}
