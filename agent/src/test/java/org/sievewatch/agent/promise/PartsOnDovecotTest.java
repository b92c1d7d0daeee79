package org.sievewatch.agent.promise;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.adapter.imap.ImapServer;
import org.sievewatch.agent.adapter.imap.Relay;
import org.sievewatch.agent.filter.plan.FetchedSource;
import org.sievewatch.agent.filter.session.DownloadBuffer;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.MailReader.Slice;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.service.drafts.DraftEffect;
import org.sievewatch.agent.service.drafts.DraftPreviews;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.agent.testing.Dovecot;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;
import org.sievewatch.engine.message.BodyReader;
import org.sievewatch.engine.message.LimitExceeded;
import org.sievewatch.engine.message.MappedPart;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Outline;
import org.sievewatch.engine.message.Part;
import org.sievewatch.engine.message.Text;
import org.sievewatch.engine.runtime.Program;

/** A message that is read in parts gives the same answers as the whole, and costs far less. */
@Tag("long")
class PartsOnDovecotTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final String MIXED = "Content-Type: multipart/mixed; boundary=b\n\n";
  private static final String LINE = "QUJD".repeat(19) + "\n";

  /** Where a server and the engine may see other parts. */
  private static final List<String> DISPUTED =
      List.of(
          MIXED + "--b\n\none\n--b--junk\n--b\n\nhidden\n--b--\n",
          MIXED
              + "--b\nContent-Type: a/b\n\none\n--bjunk\nContent-Type: text/plain\n\ntwo\n--b--\n",
          MIXED.replace("=b", "=b; boundary=c") + "--b\n\none\n--c\n\ntwo\n--b\n\nthree\n--c--\n",
          MIXED.replace("=b", "=c; boundary*=b") + "--b\n\none\n--c\n\ntwo\n--b\n\nthree\n--c--\n",
          MIXED.replace("=b", "=a b") + "--a b\n\none\n--a\n\ntwo\n--a b--\n",
          MIXED.replace("=b", "=\"b \"") + "--b \n\none\n--b\n\ntwo\n--b --\n",
          "Content-Type: text/plain\n" + MIXED + "--b\n\none\n--b\n\ntwo\n--b--\n",
          MIXED + "--b\n" + MIXED.replace("=b", "=bb") + "--bb\n\nin\n--bb--\n--b\n\nout\n--b--\n",
          MIXED
              + "--b\nContent-Type: multipart/mixed boundary=c\n\n--c\n\none\n--c\n\ntwo\n--b--\n",
          MIXED + "--b\nContent-Type: message/global\n\n" + MIXED.replace("=b", "=c") + "--c\n\nin",
          "Content-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\nWDogMQ==\n\nWQ==\n",
          MIXED + "--b\nno header\n\0\n\r--b\n\nNUL \0\n--b--\n",
          MIXED + "--b\n\n" + "x".repeat(8191) + "\n--b\n\n" + "x".repeat(8192) + "--b\n--b--",
          "Content-Type: message/rfc822\n\n".repeat(20) + "\ndeep\n",
          "Subject: none\n\nplain");

  private static Dovecot dovecot;

  @BeforeAll
  static void start() {
    dovecot = new Dovecot(Dovecot.Profile.FULL);
  }

  @AfterAll
  static void stop() {
    if (dovecot != null) {
      dovecot.close();
    }
  }

  /** The engine's tests fail on a MIME message that this file lacks. */
  private static List<String> samples() throws IOException {
    List<String> samples = new ArrayList<>(DISPUTED);
    for (String line :
        Files.readAllLines(Path.of("../engine/src/test/resources/mime-samples.txt"))) {
      samples.add(new String(line.translateEscapes().getBytes(UTF_8), ISO_8859_1));
    }
    return samples;
  }

  /** The samples are too small to have a gap, so each is stretched at every line in turn. */
  private static List<String> stretched(String sample, Random random) {
    String filler = LINE.repeat(4 + sample.length() / 25);
    List<String> lines = List.of(sample.split("(?<=\n)"));
    List<String> variants = new ArrayList<>(List.of(sample, String.join(filler, lines)));
    for (int at = 1; at <= lines.size(); at++) {
      List<String> longer = new ArrayList<>(lines);
      longer.add(at, filler);
      variants.add(String.join("", longer));
      // Between two fillers, a line that the server takes for content disappears in the gap.
      longer.add(Math.max(1, at - 1 - random.nextInt(3)), filler);
      variants.add(String.join("", longer));
    }
    return variants;
  }

  @Test
  void everySampleHasTheSamePartsInItsOutline() throws IOException {
    Random random = new Random(2046);
    List<String> mail = new ArrayList<>();
    List<String> origins = new ArrayList<>();
    for (String sample : samples()) {
      mail.addAll(stretched(sample, random));
      origins.addAll(Collections.nCopies(mail.size() - origins.size(), sample));
    }
    Set<String> withoutOutline = new HashSet<>(origins);
    mail.add(MIXED + "--b\n\n" + LINE.repeat(2000) + "--b\n".repeat(10_001));
    mail.add("Content-Type: message/rfc822\n\n".repeat(101) + "\n" + LINE.repeat(2000));
    int believed = 0;
    int refuted = 0;
    try (MailSession session = connect(BENCH.newUser())) {
      List<FetchedMessage> stored = store(session, mail);
      Map<Long, DownloadBuffer> wholes = download(session, stored);
      Map<Long, List<MappedPart>> maps =
          session.partMaps(stored.stream().map(FetchedMessage::uid).toList());
      for (FetchedMessage fetched : stored) {
        Outline outline = Outline.plan(fetched.size(), maps.get(fetched.uid()), 1).orElse(null);
        if (outline == null) {
          continue;
        }
        if (fetched.uid() <= origins.size()) {
          withoutOutline.remove(origins.get((int) fetched.uid() - 1));
        }
        for (Outline.Range range : outline.aroundGaps()) {
          Slice slice = new Slice(fetched.uid(), range.from(), (int) (range.to() - range.from()));
          assertThat(outline.add(range, session.slices(List.of(slice)).get(slice))).isTrue();
        }
        if (outline.scan()) {
          believed++;
          FetchedSource whole = new FetchedSource(fetched, wholes.get(fetched.uid())::open);
          assertThat(describe(outline.over(whole)))
              .as(mail.get((int) fetched.uid() - 1).replace(LINE, ""))
              .isEqualTo(describe(Message.of(whole)));
        } else {
          refuted++;
        }
      }
    }
    assertThat(withoutOutline).isEmpty();
    assertThat(believed).as("outlines that were compared").isGreaterThan(100);
    assertThat(refuted).as("maps that the scan refuted").isGreaterThan(20);
  }

  private static List<String> describe(Message message) {
    List<String> seen = new ArrayList<>();
    try (BodyReader reader = new BodyReader(message, work -> {})) {
      for (Part part : reader.root(message).walk()) {
        seen.add(
            part.header().octets().latin1() + part.children().size() + " " + reader.size(part));
        reader.decoded(part).forEach(text -> seen.add(read(text)));
        reader.raw(part).forEach(text -> seen.add(read(text)));
        reader.shown(part).ifPresent(text -> seen.add(read(text)));
        seen.add(read(reader.asFile(part)));
      }
    } catch (LimitExceeded refused) {
      seen.add(refused.getMessage());
    }
    seen.add(read(message.text()));
    return seen;
  }

  @Test
  void aPassDecidesAsItDoesOnWholeMessages() throws IOException {
    List<String> mail = new ArrayList<>();
    for (String sample : samples()) {
      String filler = LINE.repeat(2000);
      mail.add(sample.replace("\n\n", "\n\n" + filler));
      mail.add(
          MIXED.replace("=b", "=zz")
              + ("--zz\n" + sample + "\n--zz\nContent-Type: image/png\n\n" + filler + "--zz--\n"));
    }
    String rules =
        """
        require ["mime", "foreverypart", "extracttext", "vnd.dovecot.debug"];
        set "seen" "";
        foreverypart {
          extracttext :first 20 "text";
          if header :mime :contenttype :matches "content-type" "*" { set "text" "${1} ${text}"; }
          set "seen" "${seen}|${text}";
        }
        debug_log "${seen}";
        if body :text :contains ["hidden", "two", "Hello", "there"] { debug_log "text"; }
        if body :content "multipart" :contains "epi" { debug_log "epilogue"; }
        if body :content ["audio", "a/b"] :contains ["missile", "two"] { debug_log "content"; }
        """;
    List<List<String>> logs = new ArrayList<>();
    List<Long> received = new ArrayList<>();
    for (String provider : List.of("none", "exchange")) {
      applying(
          provider,
          rules,
          mail,
          (relay, agent, user) -> {
            logs.add(
                agent.history().stream()
                    .map(entry -> entry.decision().notes().toString())
                    .toList());
            received.add(relay.received());
            assertThat(relay.sent().contains("BODYSTRUCTURE")).isEqualTo(provider.equals("none"));
          });
    }
    assertThat(logs.get(0)).hasSameSizeAs(mail).isEqualTo(logs.get(1));
    assertThat(received.get(0)).isLessThan(received.get(1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          header :mime :anychild :param "name" :matches "content-type" "*.jpg" | 5   | 4
          body :text :contains "overdue"                                       | 20  | 5
          body :content "image" :contains "ABCABC"                             | 125 | 7
          body :raw :contains "overdue"                                        | 125 | 7
          """)
  void onlyWhatARuleReachesIsFetchedAndInAFewCommands(String test, int percent, int fetches)
      throws IOException {
    String message = withPhoto(LINE.repeat(600) + "This is overdue.");
    applying(
        "none",
        "require \"mime\"; if " + test + " { fileinto \"A\"; }",
        Collections.nCopies(20, message),
        (relay, agent, user) -> {
          assertThat(agent.history())
              .hasSize(20)
              .allMatch(entry -> entry.destinations().contains("A"));
          assertThat(relay.received()).isLessThan(20L * message.length() * percent / 100);
          assertThat(relay.sent().lines().filter(line -> line.contains("UID FETCH")))
              .hasSizeLessThanOrEqualTo(fetches + 1);
        });
  }

  @Test
  void whatIsStoredAfterATestOnTheTextIsWhole() throws IOException {
    String message = withPhoto("This is overdue.");
    applying(
        "none",
        "if body :contains \"overdue\" { addheader \"X-Due\" \"yes\"; fileinto \"A\"; }",
        List.of(message),
        (relay, agent, user) -> {
          try (MailSession session = connect(user)) {
            session.examine("A").get();
            DownloadBuffer stored =
                download(session, session.fetch(List.of(1L), null).get()).get(1L);
            assertThat(read(stored::open))
                .isEqualTo(("X-Due: yes\n" + message).replace("\n", "\r\n"));
          }
        });
  }

  @Test
  void aDraftIsTriedOnALargeMessageAndNoEditFetchesItAgain() throws IOException {
    String user = BENCH.newUser();
    try (MailSession session = connect(user)) {
      store(session, List.of(withPhoto("overdue").replace("--b--", LINE.repeat(20_000) + "--b--")));
    }
    TestClock clock = new TestClock(TestAgent.START);
    try (Relay relay = new Relay(dovecot.port(), null);
        TestAgent agent = new TestAgent(BENCH, clock, relay.port(), user, Dovecot.PASSWORD, 1);
        ReadOnlyWiring wiring =
            ReadOnlyWiring.open(agent.assemble().settings(), ProcessContext.of(Map.of(), clock))) {
      Account account = wiring.settings().accounts().get(0);
      DraftPreviews previews = new DraftPreviews(clock);
      List<String> effects = new ArrayList<>();
      for (String test : List.of(":contains \"overdue\"", ":is \"paid\"", ":raw :is \"x\"")) {
        agent.script("if body " + test + " { discard; }");
        Program draft = ScriptService.compile(account.script(), account);
        DraftEffect effect =
            previews.effect(wiring, account, draft, null, outcome -> !outcome.fired().isEmpty());
        assertThat(effect.problems()).isEmpty();
        effects.add(effect.taken() + " taken, " + effect.leftOut() + " left out");
      }
      assertThat(effects)
          .containsExactly("1 taken, 0 left out", "0 taken, 0 left out", "0 taken, 1 left out");
      assertThat(relay.received()).isLessThan(20_000);
      assertThat(relay.sent()).containsOnlyOnce("BODYSTRUCTURE").containsOnlyOnce("BODY.PEEK[]<0.");
    }
  }

  private static String withPhoto(String text) {
    return "Subject: photo\n"
        + MIXED
        + ("--b\n\n" + text + "\n--b\nContent-Type: image/jpeg; name=a.jpg\n")
        + ("Content-Transfer-Encoding: base64\n\n" + LINE.repeat(6000) + "--b--\n");
  }

  private interface Check {
    void after(Relay relay, TestAgent agent, String user);
  }

  private static void applying(String provider, String rules, List<String> mail, Check check)
      throws IOException {
    String user = BENCH.newUser();
    try (MailSession session = connect(user)) {
      store(session, mail);
    }
    try (Relay relay = new Relay(dovecot.port(), null);
        TestAgent agent =
            new TestAgent(
                BENCH, new TestClock(TestAgent.START), relay.port(), user, Dovecot.PASSWORD, 1)) {
      agent.configure("provider = '" + provider + "'", "");
      agent.script(rules);
      TestAgent.Result result = agent.apply("INBOX");
      assertThat(result.exit()).as(result.told()).isZero();
      check.after(relay, agent, user);
    }
  }

  private static MailSession connect(String user) {
    String toml =
        """
        [accounts.t]
        address = "me@example.org"
        script = "unused"
        imap = { host = "127.0.0.1", port = %d, security = "none", user = "%s", password = "unused" }
        """
            .formatted(dovecot.port(), user);
    return new ImapServer(
            Configuration.parse(toml, BENCH.folder()).accounts().get(0),
            () -> Dovecot.PASSWORD,
            Clock.systemUTC())
        .connect();
  }

  private static List<FetchedMessage> store(MailSession session, List<String> mail)
      throws IOException {
    for (String message : mail) {
      DownloadBuffer octets = new DownloadBuffer();
      octets.write(message.replace("\n", "\r\n").getBytes(ISO_8859_1));
      assertThat(session.append("INBOX", List.of(), TestAgent.START, octets).get().ok()).isTrue();
      octets.discard();
    }
    session.examine("INBOX").get();
    List<FetchedMessage> stored =
        session.fetch(LongStream.rangeClosed(1, mail.size()).boxed().toList(), null).get();
    assertThat(stored).hasSameSizeAs(mail);
    return stored;
  }

  private static Map<Long, DownloadBuffer> download(MailSession session, List<FetchedMessage> all) {
    Map<Long, Long> sizes = new HashMap<>();
    all.forEach(message -> sizes.put(message.uid(), message.size()));
    Map<Long, DownloadBuffer> wholes = new HashMap<>();
    session.download(sizes, uid -> wholes.computeIfAbsent(uid, unused -> new DownloadBuffer()));
    return wholes;
  }

  private static String read(Text text) {
    try (InputStream in = text.open()) {
      return new String(in.readAllBytes(), ISO_8859_1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
