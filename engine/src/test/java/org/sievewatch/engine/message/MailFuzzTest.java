package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Seeded random mail through every parser. {@code -Dfuzz.rounds=N} makes a longer run. */
class MailFuzzTest {
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 1500);

  private static final String[] FIELD = {
    " ",
    "\t",
    "\r\n ",
    "a",
    "b.c",
    ".",
    "@",
    "<",
    ">",
    ",",
    ";",
    ":",
    "(",
    ")",
    "\"",
    "\\",
    "[",
    "]",
    "=",
    "?",
    "=?",
    "?=",
    "=?utf-8?q?",
    "=?utf-16?b?",
    "=?iso-2022-jp?B?",
    "=C3",
    "w6Q=",
    "\u00c3",
    "\u00a4",
    "\u00ff",
    "\0",
    "a@b",
    "n*0*=",
    "n*=",
    "n=",
    "utf-8''",
    "%",
    "*",
    "/",
    "1 Jan 2020 ",
    "10:00",
    ":60",
    " +0100",
    "-",
    "99",
    "GMT"
  };

  private static final String[] BODY = {
    "\r\n",
    "\r\n",
    "\r\n\r\n",
    "\n",
    "\r",
    "--a\r\n",
    "\r\n--a\r\n",
    "\r\n--b\r\n",
    "\r\n--a--\r\n",
    "--b--",
    "--a",
    "text",
    " ",
    "=",
    "=E4",
    "\u00c2",
    "Content-Type: multipart/mixed; boundary=a\r\n\r\n",
    "Content-Type: multipart/digest; boundary=b\r\n\r\n",
    "Content-Type: message/rfc822\r\n",
    "Content-Type: text/html\r\n",
    "Content-Type: text/html; charset=utf-16\r\n",
    "Content-Transfer-Encoding: base64\r\n",
    "Content-Transfer-Encoding: quoted-printable\r\n",
    "X: y\r\n",
    "<",
    ">",
    "<!--",
    "-->",
    "<script",
    "</script>",
    "&",
    "&#",
    "&#xD800;",
    "\"",
    "From ",
    "\0",
    "\u00ff\u00fe"
  };

  private final Random random = new Random(5228);

  private String some(String[] pieces, int most) {
    StringBuilder text = new StringBuilder();
    for (int i = random.nextInt(most); i > 0; i--) {
      text.append(pieces[random.nextInt(pieces.length)]);
    }
    return text.toString();
  }

  private String mail() {
    return (random.nextBoolean() ? "Content-Type: multipart/mixed; boundary=a\r\n\r\n--a\r\n" : "")
        + some(BODY, 40);
  }

  @Test
  void anyFieldGivesValidTextAndAddressesThatReadBack() {
    for (int round = 0; round < 4 * ROUNDS; round++) {
      String value = some(FIELD, 14);
      Field field = Mails.served("X:" + value).header().fields("x").get(0);
      assertThat(Octets.of(field.decoded().toString())).as(value).isEqualTo(field.decoded());
      assertThat(field.mimeValue().parameter("n"))
          .as(value)
          .allMatch(text -> Octets.of(text.toString()).equals(text));
      MailDate.parse(field.raw())
          .ifPresent(
              date ->
                  assertThat(MailDate.parse(Octets.of(date.toString()))).as(value).contains(date));
      for (Address address : field.addresses()) {
        if (address.isValid()) {
          assertThat(Address.parseList(address.all())).as(value).containsExactly(address);
        }
      }
    }
  }

  @Test
  void anyValueIsWrittenAsOneFieldThatReadsBack() {
    String[] pieces = {
      " ",
      " ",
      "\t",
      "\r\n",
      "\n",
      "Bcc: x",
      "word",
      "ä",
      "😀",
      "\0",
      "x".repeat(500),
      " ".repeat(70),
      "<a@b>",
      ",",
      "\""
    };
    for (int round = 0; round < ROUNDS; round++) {
      Octets value = Octets.of(some(pieces, 12)).trim();
      String name = round % 2 == 0 ? "Subject" : "To";
      Octets written = FieldWriter.field(name, value);
      Header header = Header.of(written.toBytes());
      assertThat(header.octets()).isEqualTo(written);
      assertThat(header.fields()).as("%s", value).hasSize(1);
      assertThat(written.latin1().lines())
          .allMatch(line -> line.length() <= 998 && !line.isBlank());
      if (name.equals("Subject")) {
        assertThat(written.isAscii()).isTrue();
        assertThat(header.decoded(name)).containsExactly(value);
      }
    }
  }

  @Test
  void anyMessageIsSplitWithoutLosingAnOctet() throws IOException {
    for (int round = 0; round < ROUNDS; round++) {
      String text = mail();
      Message message = Mails.served(text);
      try (BodyReader content = new BodyReader(message, work -> {})) {
        Part root = content.root(message);
        root.walk().forEach(content::shown);
        assertThat(Mails.octets(message.edit(root, true)).latin1()).isEqualTo(text);
      }
      Message saved = Message.of(text.getBytes(ISO_8859_1));
      assertThat(saved.size()).isEqualTo(Mails.octets(saved).length());
      assertThat(saved.header().octets()).isEqualTo(saved.fullHeader().octets());
    }
  }

  @Test
  void anEditedMessageReadsBackWithThePartsThatTheEditMade() {
    for (int round = 0; round < ROUNDS; round++) {
      String text = mail();
      Message version = Mails.served(text);
      try (BodyReader content = new BodyReader(version, work -> {})) {
        for (int edits = 0; edits < 2; edits++) {
          version = edit(version, content);
        }
      }
      Octets stored = Mails.octets(version);
      assertThat(version.size()).isEqualTo(stored.length());
      assertThat(outline(Mails.served(stored.latin1())))
          .as("%s%nbecame%n%s", text, stored)
          .isEqualTo(outline(version));
    }
  }

  private Message edit(Message version, BodyReader content) {
    Octets text = Octets.ofLatin1(some(BODY, 5));
    if (random.nextInt(4) == 0) {
      return Edits.enclose(version, content, List.of(), List.of(), text);
    }
    if (random.nextInt(4) == 0) {
      return Edits.add(version, FieldWriter.field("X-New", text), random.nextBoolean());
    }
    PartPosition position = PartPosition.top(version);
    while (!content.at(version, position).children().isEmpty() && random.nextInt(4) > 0) {
      position = position.child(random.nextInt(content.at(version, position).children().size()));
    }
    return Edits.replace(version, content, position, Edits.textEntity(text)).orElseThrow();
  }

  /** Parts without a field are left out: one more line end can make an empty one appear. */
  private static List<String> outline(Message message) {
    try (BodyReader content = new BodyReader(message, work -> {})) {
      return content.root(message).walk().stream()
          .filter(part -> !part.header().fields().isEmpty())
          .map(part -> part.subtype() + part.header().decoded())
          .toList();
    }
  }
}
