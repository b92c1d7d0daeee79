package org.sievewatch.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PresetsTest {
  @ParameterizedTest
  @CsvSource({
    "me@GoogleMail.com,, gmail",
    "me@hotmail.co.uk,, outlook",
    "me@live.de,, outlook",
    "me@live.example.org,, none",
    "me@corp.onmicrosoft.com,, microsoft365",
    "me@yahoo.com.br,, yahoo",
    "me@yahoo.co.jp,, none",
    "me@notyahoo.com,, none",
    "me@gmx.de,, gmx",
    "me@gmx.fr,, gmx-com",
    "me@zohomail.eu,, zoho-eu",
    "me@126.com,, 126",
    "me@example.org, imap.gmail.com, gmail",
    "me@example.org, outlook.office365.com, microsoft365",
    "me@msn.com, outlook.office365.com, outlook",
    "me@gmail.com, imap.aol.com, aol",
    "me@gmail.com, mail.example.org, none",
    "me@pm.me, 127.0.0.1, proton",
    "me@example.org, 127.0.0.1, none"
  })
  void tellsTheProviderFromTheHostOrTheAddress(String address, String host, String provider) {
    assertThat(Presets.guess(address, Optional.ofNullable(host)).id()).isEqualTo(provider);
  }

  @ParameterizedTest
  @CsvSource({
    "ASPMX.L.GOOGLE.COM, gmail",
    "example-org.mail.protection.outlook.com, microsoft365",
    "eur.olc.protection.outlook.com, outlook",
    "mx.notgoogle.com,"
  })
  void tellsTheProviderFromAnMxHost(String host, String provider) {
    assertThat(Presets.forExchanger(host).map(Preset::id)).isEqualTo(Optional.ofNullable(provider));
  }

  @Test
  void aPresetTakesItsQuirksFromTheOneThatItIsLike() {
    assertThat(Presets.named("aol").quirks())
        .isEqualTo(Presets.named("yahoo").quirks())
        .returns(1000, Preset.Quirks::commandLength);
    assertThat(Presets.named("outlook").quirks())
        .returns(true, Preset.Quirks::inexactSize)
        .returns(false, Preset.Quirks::keywords);
  }

  @Test
  void anAddressASecretAndAScriptAreEnoughForEveryHostedProvider() {
    assertThat(Presets.all())
        .filteredOn(preset -> preset.imap().isPresent())
        .hasSize(Presets.all().size() - 2)
        .allSatisfy(
            preset -> {
              String toml =
                  "[accounts.a]\naddress = 'me@example.org'\nscript = 's'\nprovider = '"
                      + preset.id()
                      + "'\n"
                      + (preset.oauth2().isPresent()
                          ? "oauth2.client_id = 'c'"
                          : "imap.password = 'x'");
              Account account = Configuration.parse(toml, Path.of("")).accounts().get(0);
              assertThat(account.imap().security()).isNotEqualTo(Server.Security.NONE);
              assertThat(account.smtp()).isPresent();
            });
  }
}
