package org.sievewatch.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.sievewatch.agent.testing.Certificates;
import org.sievewatch.agent.testing.Needs;
import org.sievewatch.agent.testing.imap.RemoteAccount;

/** The Debian package, which dpkg installs into a root folder of the test's own. */
@EnabledOnOs(OS.LINUX)
class DebianPackageTest extends BundledJavaContract {
  private static final String AUTHORITIES = "etc/ssl/certs/ca-certificates.crt";
  private static final String HOOK = "etc/ca-certificates/update.d/sievewatch";

  private Path deb;

  @Override
  Installed install(Path root) throws Exception {
    String architecture =
        Launch.run(user, env, Needs.program("dpkg"), "--print-architecture").out().strip();
    deb = BUILT.resolve("sievewatch_%s_%s.deb".formatted(VERSION.replace('-', '~'), architecture));
    Files.createDirectories(root.resolve("var/lib/dpkg/updates"));
    Files.createFile(root.resolve("var/lib/dpkg/status"));
    Files.createDirectories(root.resolve(AUTHORITIES).getParent());
    Files.copy(new Certificates(user).authority(), root.resolve(AUTHORITIES));

    dpkg(root, "--install", deb);
    return new Installed(
        root.resolve("usr/bin/sievewatch"),
        root.resolve("usr/lib/sievewatch"),
        root.resolve("usr/share"),
        root.resolve("usr/share/doc/sievewatch/copyright"));
  }

  @Test
  void followsTheSystemsAuthoritiesThenUpgradesAndLeavesOnlyTheUsersFiles() throws Exception {
    Path root = Files.createDirectory(user.resolve("root"));
    Path launcher = install(root).launcher();
    Map<String, String> inRoot = new HashMap<>(env);
    inRoot.put("DPKG_ROOT", root.toString());
    assertThat(root.resolve("var/lib/sievewatch/cacerts")).isNotEmptyFile();

    // This is what update-ca-certificates does when an administrator adds an authority.
    Files.copy(dovecot.caFile(), root.resolve(AUTHORITIES), StandardCopyOption.REPLACE_EXISTING);
    assertThat(Launch.run(user, inRoot, root.resolve(HOOK))).isEqualTo(new Launch(0, "", ""));

    // A list that cannot be read fails neither the upgrade nor the mail.
    Files.writeString(root.resolve(AUTHORITIES), "damaged");
    Launch upgrade = dpkg(root, "--install", deb);
    assertThat(upgrade.out()).contains("systemctl --user restart sievewatch");
    assertThat(upgrade.err()).contains("trusts the same authorities as before");
    assertThat(dpkg(root, "--verify", "sievewatch").out()).isEmpty();

    String login = dovecot.newUser();
    try (RemoteAccount account = accountWithABill(login)) {
      configure(login, "", "");
      Launch filed = Launch.run(user, env, launcher, "run", "--once");
      assertThat(filed.code()).as(filed.err()).isZero();
      assertThat(account.mail("Bills")).hasSize(1);
    }

    dpkg(root, "--remove", "sievewatch");
    assertThat(Launch.run(user, inRoot, root.resolve(HOOK))).isEqualTo(new Launch(0, "", ""));
    dpkg(root, "--purge", "sievewatch");
    assertThat(Contents.files(root))
        .filteredOn(file -> !file.startsWith("var/lib/dpkg"))
        .containsExactly(Path.of(AUTHORITIES));
    assertThat(user.resolve(".local/state/sievewatch/state.db")).isNotEmptyFile();
  }

  // The test's root is empty, so dpkg cannot check these there.
  @Test
  void needsOnlyBasicLibrariesWhichThisSystemHas() throws Exception {
    String depends = Launch.run(user, env, "dpkg-deb", "--field", deb, "Depends").out().strip();
    Path control = Files.writeString(user.resolve("control"), "Source: sievewatch\n");

    assertThat(depends).contains("libc6 (>= ").doesNotContain("jre", "jdk", "libx", "libasound");
    assertThat(
            Launch.run(
                user, env, Needs.program("dpkg-checkbuilddeps"), "-I", "-d", depends, control))
        .isEqualTo(new Launch(0, "", ""));
  }

  @Test
  void everyFileIsRootsAndEveryUserCanReadIt() throws Exception {
    assertThat(Launch.run(user, env, "dpkg-deb", "--contents", deb).out().lines())
        .isNotEmpty()
        .allMatch(line -> line.matches("(-rw-r--r--|[-d]rwxr-xr-x|l\\S+) root/root .*"));
  }

  @Test
  void theUnitIsValidAndAgreesWithTheServiceCommand() throws Exception {
    String unit =
        Files.readString(installed.home().resolveSibling("systemd/user/sievewatch.service"));
    assertThat(unit).contains("ExecStart=/usr/bin/sievewatch run\n");
    assertThat(settings(unit)).isEqualTo(settings(sievewatch("service").out()));

    // systemd checks that the program exists.
    Path here =
        Files.writeString(
            user.resolve("sievewatch.service"),
            unit.replace("/usr/bin/sievewatch", installed.launcher().toString()));
    env.put("XDG_RUNTIME_DIR", user.toString());
    env.put("MANPATH", installed.share().resolve("man").toString());
    assertThat(Launch.run(user, env, Needs.program("systemd-analyze"), "verify", "--user", here))
        .isEqualTo(new Launch(0, "", ""));
  }

  private static List<String> settings(String unit) {
    return unit.lines()
        .filter(line -> !line.matches("(ExecStart|Environment|Documentation)=.*"))
        .toList();
  }

  /** The package's scripts run outside the root, and write below it because of DPKG_ROOT. */
  private Launch dpkg(Path root, Object... args) throws Exception {
    Stream<String> command =
        Stream.of(
            "dpkg",
            "--root=" + root,
            "--log=" + user.resolve("dpkg.log"),
            "--force-not-root,script-chrootless,depends,bad-path",
            // A small system may be set to leave out man pages and manuals.
            "--path-include=*");
    Launch result = Launch.run(user, env, Stream.concat(command, Stream.of(args)).toArray());
    assertThat(result.code()).as(result.err()).isZero();
    return result;
  }
}
