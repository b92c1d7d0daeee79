package org.sievewatch.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlacesTest {
  private static final Path ROOT = Path.of("/").toAbsolutePath();

  @ParameterizedTest
  @CsvSource({
    "Linux,      HOME=h,                                     h/.config,                     h/.local/state",
    "Linux,      HOME=h XDG_CONFIG_HOME=c XDG_STATE_HOME=s,  c,                             s",
    "Mac OS X,   HOME=h,                                     h/Library/Application Support, h/Library/Application Support",
    "Mac OS X,   HOME=h XDG_CONFIG_HOME=c,                   c,                             h/Library/Application Support",
    "Windows 11, USERPROFILE=h APPDATA=r LOCALAPPDATA=l,     r,                             l",
    "Windows 11, USERPROFILE=h,                              h/AppData/Roaming,             h/AppData/Local"
  })
  void followsEachSystemsCustom(String system, String variables, String config, String state) {
    Map<String, String> env =
        Stream.of(variables.split(" "))
            .map(pair -> pair.split("="))
            .collect(Collectors.toMap(pair -> pair[0], pair -> ROOT.resolve(pair[1]).toString()));

    Places places = Places.of(env, system);

    assertThat(places.configFile())
        .isEqualTo(ROOT.resolve(config).resolve("sievewatch/config.toml"));
    assertThat(places.stateFolder()).isEqualTo(ROOT.resolve(state).resolve("sievewatch"));
  }

  @Test
  void ignoresAnEmptyOrRelativeXdgFolder() {
    Map<String, String> home = Map.of("HOME", ROOT.toString());

    assertThat(
            Places.of(
                Map.of("HOME", ROOT.toString(), "XDG_CONFIG_HOME", "", "XDG_STATE_HOME", "here"),
                "Linux"))
        .isEqualTo(Places.of(home, "Linux"));
  }
}
