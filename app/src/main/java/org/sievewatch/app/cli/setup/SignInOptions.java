package org.sievewatch.app.cli.setup;

import org.sievewatch.agent.model.Failure;
import org.sievewatch.app.setup.SignInGuide;
import picocli.CommandLine.Option;

/** The options that choose how to sign in with OAuth2. */
final class SignInOptions {
  @Option(names = "--device", description = "Sign in with a code, typed on any device (Microsoft).")
  private boolean device;

  @Option(
      names = "--paste",
      description = "Sign in on another machine, and paste the address that its browser ends on.")
  private boolean paste;

  SignInGuide.Way way() {
    if (device && paste) {
      throw Failure.misconfigured("--device and --paste are two ways to sign in. Choose one.");
    }
    return device
        ? SignInGuide.Way.DEVICE
        : paste ? SignInGuide.Way.PASTE : SignInGuide.Way.BROWSER;
  }
}
