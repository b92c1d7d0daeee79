package org.sievewatch.agent.cli.setup;

import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.setup.Login;
import picocli.CommandLine.Option;

/** The options that choose how to sign in with OAuth2. */
final class SignInOptions {
  @Option(names = "--device", description = "Sign in with a code, typed on any device (Microsoft).")
  private boolean device;

  @Option(
      names = "--paste",
      description = "Sign in on another machine, and paste the address that its browser ends on.")
  private boolean paste;

  Login.Way way() {
    if (device && paste) {
      throw Failure.misconfigured("--device and --paste are two ways to sign in. Choose one.");
    }
    return device ? Login.Way.DEVICE : paste ? Login.Way.PASTE : Login.Way.BROWSER;
  }
}
