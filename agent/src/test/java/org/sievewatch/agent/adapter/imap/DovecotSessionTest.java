package org.sievewatch.agent.adapter.imap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.agent.adapter.imap.Sessions.RECEIVED;
import static org.sievewatch.agent.adapter.imap.Sessions.account;
import static org.sievewatch.agent.adapter.imap.Sessions.all;
import static org.sievewatch.agent.adapter.imap.Sessions.content;
import static org.sievewatch.agent.adapter.imap.Sessions.download;
import static org.sievewatch.agent.adapter.imap.Sessions.failure;
import static org.sievewatch.agent.adapter.imap.Sessions.plain;
import static org.sievewatch.agent.adapter.imap.Sessions.range;
import static org.sievewatch.agent.adapter.imap.Sessions.sized;
import static org.sievewatch.agent.adapter.imap.Sessions.uids;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.agent.ports.MailReader.Ability;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.agent.testing.Dovecot;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.engine.message.MessageLimits;

class DovecotSessionTest extends SessionContract {
  private static Dovecot dovecot;

  @BeforeAll
  static void start() {
    dovecot = new Dovecot(Dovecot.Profile.FULL, "mail_plugins = zlib imap_zlib");
  }

  @AfterAll
  static void stop() {
    if (dovecot != null) {
      dovecot.close();
    }
  }

  @Override
  ImapServer newAccount() {
    return server(plain(dovecot.port()));
  }

  private static ImapServer server(String imap) {
    return new ImapServer(
        account(imap + ", user = '" + dovecot.newUser() + "'"),
        () -> Dovecot.PASSWORD,
        Clock.systemUTC());
  }

  private static ImapServer secure(String security, String host, String trust) {
    int port = security.equals("tls") ? dovecot.tlsPort() : dovecot.port();
    return server(
        "host = '%s', port = %d, security = '%s'%s".formatted(host, port, security, trust));
  }

  private static void assertWorks(ImapServer server) {
    try (MailSession session = server.connect()) {
      String text = sized(200_000);
      session.append("INBOX", List.of(), RECEIVED, content(text));
      session.open("INBOX");
      assertThat(all(session)).containsExactly(1L);
      assertThat(session.idle(Duration.ofMillis(50))).isFalse();
      assertThat(download(session, Map.of(1L, 1L))).isEqualTo(Map.of(1L, text));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tls", "starttls"})
  void trustsOnlyWhatItIsToldTo(String security) {
    String authority = ", ca_file = '" + dovecot.caFile() + "'";
    String pin = ", fingerprint = '" + dovecot.fingerprint() + "'";
    String otherPin = ", fingerprint = 'sha256:" + "ab".repeat(32) + "'";

    assertWorks(secure(security, Dovecot.TLS_HOST, authority));
    assertWorks(secure(security, Dovecot.HOST, pin));
    assertThat(failure(secure(security, Dovecot.TLS_HOST, "")::connect))
        .hasMessageContainingAll("is not trusted", "ca_file", dovecot.fingerprint());
    assertThat(failure(secure(security, Dovecot.HOST, authority)::connect))
        .hasMessageContainingAll("is for localhost", "host name 127.0.0.1", dovecot.fingerprint());
    assertThat(failure(secure(security, Dovecot.TLS_HOST, otherPin)::connect))
        .hasMessageContainingAll("is not the one", dovecot.fingerprint());
  }

  @Test
  void saysWhenThePortWantsAnotherSecurity() {
    String imap = "host = 'localhost', security = 'tls', port = " + dovecot.port();

    assertThat(failure(server(imap)::connect))
        .hasMessageContainingAll("cannot start TLS", "starttls");
  }

  private static String pinned(Relay relay, String security) {
    return plain(relay.port()).replace("none", security)
        + (", fingerprint = '" + dovecot.fingerprint() + "'");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void compressesIfItMay(boolean may) throws IOException {
    try (Relay relay = new Relay(dovecot.tlsPort(), null)) {
      assertWorks(server(pinned(relay, "tls") + ", compress = " + may));

      assertThat(relay.received() < 100_000).isEqualTo(may);
    }
  }

  @Test
  void dropsWhatCameInTheClearBehindStartTls() throws IOException {
    try (Relay relay = new Relay(dovecot.tlsPort(), "* BYE forged\r\n")) {
      assertWorks(server(pinned(relay, "starttls")));
    }
  }

  @Test
  void triesAWrongPasswordOnce() {
    ServerFailure failure =
        failure(() -> Sessions.connect(account(plain(dovecot.port())), "not-the-password"));

    assertThat(failure.kind()).isEqualTo(ServerFailure.Kind.LOGIN);
    assertThat(failure)
        .hasMessageContainingAll("127.0.0.1", "me@example.org", "Authentication failed");
  }

  @Test
  void keepsHostileNamesAsNames() {
    for (String name : List.of("a\"b\\c", "x\r\nZ DELETE Trash", "a {5}", "throttled")) {
      assertThat(session.status(name).get().reply().ok()).isFalse();
      session.create(name);
    }

    assertThat(session.list().get().folders())
        .extracting(FolderTree.Folder::name)
        .contains("Trash", "a\"b\\c", "a {5}");
  }

  @Test
  void cutsAHugeHeaderJustPastTheLimit() {
    String fields = ("X-Pad: " + "x".repeat(900) + "\r\n").repeat(3000);
    session.append("INBOX", List.of(), RECEIVED, content(fields + Mail.text("huge")));
    fillAndSelect(1);

    for (Set<String> wanted : Arrays.asList(null, Set.of("X-Pad", "Subject"))) {
      List<FetchedMessage> both = session.fetch(range(1, 2), wanted).get();
      assertThat(uids(both)).containsExactly(1L, 2L);
      assertThat(both.get(0).header().length)
          .isBetween(MessageLimits.HEADER_BYTES + 3, MessageLimits.HEADER_BYTES + 100);
    }
  }

  @Test
  void leavesOutWhatAnotherClientHasJustRemoved() {
    fillAndSelect(3);
    try (MailSession other = server.connect()) {
      other.open("INBOX");
      assertThat(other.move(List.of(2L), "Trash").get().ok()).isTrue();
    }

    assertThat(uids(session.fetch(range(1, 3), Set.of("Subject")).get())).containsExactly(1L, 3L);
  }

  @Test
  void hasNoAnnotationThatWasNeverSet() {
    assertThat(session.can(Ability.METADATA)).isTrue();
    assertThat(session.metadata("INBOX", "/private/comment").get()).isEmpty();
    assertThat(session.metadata("Missing", "/private/comment").get()).isEmpty();
    assertThat(session.metadata("Trash", "/private/specialuse").get()).contains("\\Trash");
  }

  @Test
  void readsAPrefixAndSpecialUse() {
    try (Dovecot prefixed = new Dovecot(Dovecot.Profile.INBOX_PREFIX);
        MailSession there = Sessions.connect(account(plain(prefixed.port())), Dovecot.PASSWORD)) {
      FolderTree tree = there.list().get();

      assertThat(tree.prefix()).isEqualTo("INBOX.");
      assertThat(tree.separator()).isEqualTo(".");
      assertThat(tree.folders())
          .filteredOn(folder -> folder.attributes().contains("\\trash"))
          .extracting(FolderTree.Folder::name)
          .containsExactly("INBOX.Trash");
    }
  }

  @Test
  void getsByOnPlainImap() {
    try (Dovecot bare = new Dovecot(Dovecot.Profile.BARE);
        MailSession there = Sessions.connect(account(plain(bare.port())), Dovecot.PASSWORD)) {
      Pending<Reply> refused = there.append("Missing", List.of(), RECEIVED, content("a: b\r\n"));
      Pending<Reply> stored = there.append("INBOX", List.of(), RECEIVED, content(Mail.text("a")));

      assertThat(refused.get().code()).isEqualTo("TRYCREATE");
      assertThat(stored.get().ok()).isTrue();
      assertThat(there.list().get().separator()).isEqualTo("/");
      assertThat(Ability.values()).noneMatch(there::can);

      bare.stop();
      assertThat(failure(() -> there.list().get()).kind()).isEqualTo(ServerFailure.Kind.LOST);
    }
  }
}
