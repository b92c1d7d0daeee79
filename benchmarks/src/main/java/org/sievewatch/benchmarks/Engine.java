package org.sievewatch.benchmarks;

import org.sievewatch.engine.api.InvalidScriptException;
import org.sievewatch.engine.api.SieveAction;
import org.sievewatch.engine.api.SieveResult;
import org.sievewatch.engine.api.SieveScript;

/** Runs a script through the engine's public API. */
final class Engine {
  private final SieveScript script;

  Engine(String source) throws InvalidScriptException {
    script = SieveScript.compile(source);
  }

  /** Parses the message, and gives the folder that it goes to. */
  String folder(byte[] message) {
    SieveResult result = script.run(message);
    if (result.error().isPresent()) {
      throw new IllegalStateException(result.toString());
    }
    return result.actions().get(0) instanceof SieveAction.FileInto file ? file.mailbox() : "INBOX";
  }
}
