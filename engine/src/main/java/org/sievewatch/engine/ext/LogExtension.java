package org.sievewatch.engine.ext;

import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.runtime.Value;

/** Another server's command that writes a line to the log. */
record LogExtension(@Override String capability, String command) implements Extension {
  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of(command).string("message"),
        call -> {
          Value<String> message = call.arg("message").string();
          return run -> run.log(message.get(run));
        });
  }
}
