package org.sievewatch.engine.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeaderTest {
  private static Field field(String value) {
    return Mails.served("X: " + value + "\r\n\r\n").header().fields("x").get(0);
  }

  @Test
  void fieldsAreFoundInAnyCaseUnfoldedAndTrimmed() {
    Header header =
        Mails.served("a: 1\r\nno field\r\nA \t:  two\r\n\tlines \r\nAb: 3\nA:\r\n\r\nA: body")
            .header();
    assertThat(header.raw("A")).map(Octets::toString).containsExactly("1", "two lines", "");
    assertThat(header.raw("aB")).map(Octets::toString).containsExactly("3");
    assertThat(header.has("no field")).isFalse();
    assertThat(header.has("a:")).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      =?ISO-8859-1?Q?Keld_J=F8rn_Simonsen?=               | Keld Jørn Simonsen
      (=?ISO-8859-1?Q?a?= b)                              | (a b)
      (=?ISO-8859-1?Q?a?=   =?ISO-8859-1?Q?b?=)           | (ab)
      (=?ISO-8859-1?Q?a?= =?ISO-8859-2?Q?_b?=)            | (a b)
      =?US-ASCII*EN?Q?Keith_Moore?=                       | Keith Moore
      =?utf-8?b?ww==?= =?UTF8?B?pA?=                      | ä
      Re:=?utf-8?q?is it so??=!                           | Re:is it so?!
      =?iso-8859-1?q?=80?=                                | €
      =?ks_c_5601-1987?B?x9Gx2w==?=                       | 한글
      =?gb2312?B?tcQ=?=                                   | 的
      =?iso-2022-jp?B?GyRCRnxLXBsoQg==?=                  | 日本
      =?koi8-r?Q?=C4=C1?=                                 | да
      =?cp-1251?Q?=E4=E0?=                                | да
      =?no-such-charset?Q?caf=E9?=                        | café
      =?utf-8?q??=                                        | ``
      =?utf-8?x?a?= =?utf-8?q?open                        | =?utf-8?x?a?= =?utf-8?q?open
      =?utf-8?q?open =?utf-8?q?=41=4?=                    | =?utf-8?q?open A=4
      März                                                | März
      MÃ¤rz                                               | März
      """)
  void valuesAreDecoded(String raw, String decoded) {
    assertThat(field(raw).decoded()).isEqualTo(Octets.of(decoded));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      "Joe Q. Public" <john.q.public@example.com>             | john.q.public at example.com
      Mary <mary@x.test>, jdoe@example.org, Who? <one@y.test> | mary at x.test, jdoe at example.org, one at y.test
      "Giant; \\"Big\\" Box" <box@example.net>                | box at example.net
      A Group:Ed <c@a.test>,joe@b.test;, z@c.test             | c at a.test, joe at b.test, z at c.test
      Undisclosed recipients:;                                | ``
      Pete(A \\) chap) <pete(his (own))@silly.test(host)>     | pete at silly.test
      <@a.test,@b.test:mary@example.net>, , jdoe@test . example | mary at example.net, jdoe at test.example
      "john doe"@[192.0.2.1]                                  | john doe at [192.0.2.1]
      boss@bank.test <thief@example.org>                      | thief at example.org
      "boss@bank.test" <thief@example.org> (a@b.test)         | thief at example.org
      jÃ¶@exÃ¤mple.org                                        | jö at exämple.org
      a..b.@mobile.test                                       | a..b. at mobile.test
      Doe, John <j@x.test                                     | invalid Doe, j at x.test
      Cron <root>                                             | invalid root
      a@b@c, @x, y@                                           | invalid a@b@c, invalid @x, invalid y@
      <>                                                      | `invalid `
      """)
  void addressesAreParsed(String raw, String expected) {
    assertThat(
            field(raw).addresses().stream()
                .map(a -> a.isValid() ? a.local() + " at " + a.domain() : "invalid " + a.all())
                .collect(Collectors.joining(", ")))
        .isEqualTo(expected);
  }

  @Test
  void quotesStayOnlyWhereTheLocalPartNeedsThem() {
    assertThat(field("\"a\"@x, \"a \\\"b\"@x").addresses())
        .map(a -> a.all().toString())
        .containsExactly("a@x", "\"a \\\"b\"@x");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a@x.test",
        " J. Doe <a@x.test>",
        "\"Doe, J\" <a@x.test>",
        "a@x.test (J)",
        "<a@x.test>"
      })
  void oneWellFormedAddressIsAccepted(String text) {
    assertThat(Address.parse(Octets.of(text)).orElseThrow().all()).hasToString("a@x.test");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "a",
        "a@",
        "@x",
        "a@x, b@x",
        "g: a@x;",
        "<a@x",
        "<@r:a@x>",
        "a b@x",
        "a..b@x",
        "a.@x",
        ".a@x",
        "a@x.",
        "a@x (open",
        "a@x <b@x>",
        "<a@x> more",
        "a@x\r\nBcc: b@x",
        "\"a\r\nb\"@x"
      })
  void anythingElseIsRefused(String text) {
    assertThat(Address.parse(Octets.of(text))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Fri, 21 Nov 1997 09:55:06 -0600                    | Fri, 21 Nov 1997 09:55:06 -0600
      13 Feb 1969 23:32 -0330 (Newfoundland; Time)       | Thu, 13 Feb 1969 23:32:00 -0330
      21 Nov 97 09(comment):   55  :  06 EST             | Fri, 21 Nov 1997 09:55:06 -0500
      1 jan 02 1:02:03 XYZ                               | Tue, 01 Jan 2002 01:02:03 +0000
      1 Jan 102 00:00:00 -0000                           | Tue, 01 Jan 2002 00:00:00 +0000
      31 Dec 2016 23:59:60 +9959                         | Sat, 31 Dec 2016 23:59:60 +9959
      from a (b; c) by d; id 7; 1 Mar 2024 10:00:00 GMT  | Fri, 01 Mar 2024 10:00:00 +0000
      from a (open by d; 1 Mar 2024 10:00:00 +0100       | Fri, 01 Mar 2024 10:00:00 +0100
      29 Feb 2023 10:00:00 +0000                         |
      1 Mar 2023 24:00:00 +0000                          |
      1 Mar 2023 10:00:00 +0060                          |
      1 Mar 2023 10:00:00 PM                             |
      yesterday                                          |
      """)
  void datesAreParsed(String raw, String expected) {
    assertThat(MailDate.parse(Octets.of(raw)).map(MailDate::toString))
        .isEqualTo(Optional.ofNullable(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      a/b; N = "x; \\"y\\"" (comment)                              | x; "y"
      a/b; n=us-ascii (Plain text)                                 | us-ascii
      a/b; n=my file(1).pdf; m=2                                   | my file(1).pdf
      a/b m=1 n==_x=                                               | =_x=
      a/b; n*1="b"; n*0="a"; nn*2=c                                | ab
      a/b; n*=us-ascii'en-us'This%20is%20%2A%2A%2Afun              | This is ***fun
      a/b; n*0*=utf-8''%E2%82; n*1*=%AC%20; n*2="isn't %20"        | € isn't %20
      a/b; n="a.txt"; n*=iso-8859-1''%E4.txt                       | ä.txt
      a/b; n="=?utf-8?q?=C3=A4.txt?="                              | ä.txt
      """)
  void parametersAreDecoded(String raw, String value) {
    assertThat(field(raw).mimeValue().parameter("n")).containsExactly(Octets.of(value));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(",
        "<",
        "\"",
        "=?",
        "=?a?q?",
        "=?a?q?b?",
        "=?x?q?a?=",
        "a.",
        "<@a,",
        "a:",
        "@[",
        "n*1=a;",
        "a ",
        "\r\n x"
      })
  void aFieldAtTheLimitIsReadWhateverItRepeats(String unit) {
    Field field = field(unit.repeat((MessageLimits.HEADER_BYTES - 16) / unit.length()));
    assertThat(field.decoded().isEmpty()).isFalse();
    assertThat(field.addresses()).noneMatch(Address::isValid);
    assertThat(field.mimeValue().parameter("name")).isEmpty();
    assertThat(MailDate.parse(field.raw())).isEmpty();
  }

  @Test
  void pastTheLimitOnlyShowingWorks() {
    Message message =
        Mails.of(
            "Subject: =?utf-8?q?big?=\nX: " + "x".repeat(MessageLimits.HEADER_BYTES) + "\n\nbody");
    assertThatThrownBy(message::header)
        .isInstanceOf(LimitExceeded.class)
        .hasMessageContaining("1 MiB");
    assertThat(message.text("subject")).contains("big");
    assertThat(message.firstRaw("subject")).contains(Octets.of("=?utf-8?q?big?="));
  }
}
