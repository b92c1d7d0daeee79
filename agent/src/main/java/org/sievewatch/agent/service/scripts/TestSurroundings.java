package org.sievewatch.agent.service.scripts;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.adapter.programs.ProgramRunner;
import org.sievewatch.agent.filter.decide.ScriptPrograms;
import org.sievewatch.agent.filter.plan.Envelopes;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Program;
import org.sievewatch.engine.runtime.ProgramHost;
import org.sievewatch.engine.runtime.Surroundings;

/**
 * The account that {@code test} shows a script. Nothing has been seen in it before.
 *
 * @param account lends its addresses, the names of its headers, and the programs that a preview
 *     starts
 * @param folders those that exist beside INBOX
 * @param flags those that the message has
 * @param lists files that come before those of {@code books}
 * @param from the envelope's sender, or null for what each message's header says; {@code to} alike
 */
public record TestSurroundings(
    Clock clock,
    AddressBooks books,
    Optional<Account> account,
    Map<String, String> env,
    @Nullable String from,
    @Nullable String to,
    List<String> folders,
    List<String> flags,
    AddressBooks lists) {
  public TestSurroundings(
      Clock clock, AddressBooks books, Optional<Account> account, Map<String, String> env) {
    this(clock, books, account, env, null, null, List.of(), List.of(), new AddressBooks(Map.of()));
  }

  /** These surroundings, with what one case says of the mailbox. */
  public TestSurroundings withMailbox(
      List<String> newFolders, List<String> newFlags, Map<String, Path> listFiles) {
    AddressBooks own = new AddressBooks(listFiles);
    own.refresh();
    return new TestSurroundings(clock, books, account, env, from, to, newFolders, newFlags, own);
  }

  /** These surroundings, with whichever of these are given. */
  public TestSurroundings with(
      @Nullable String newFrom, @Nullable String newTo, @Nullable String now) {
    return new TestSurroundings(
        now == null ? clock : Clock.fixed(instant(now), clock.getZone()),
        books,
        account,
        env,
        newFrom == null ? from : bare(newFrom),
        newTo == null ? to : bare(newTo),
        folders,
        flags,
        lists);
  }

  Outcome run(Program program, Message message) {
    Envelope envelope = new Envelope(from, to);
    if (from == null || to == null) {
      Envelope told = account.map(Envelopes::of).orElse(Envelopes.PLAIN).read(message);
      envelope = new Envelope(from == null ? told.from() : from, to == null ? told.to() : to);
    }
    return program.run(message, envelope, new View(this, envelope.to()));
  }

  private static String bare(String address) {
    String text = address.strip();
    return text.startsWith("<") && text.endsWith(">") ? text.substring(1, text.length() - 1) : text;
  }

  private Instant instant(String now) {
    String text = now.strip().replaceFirst(" ", "T");
    try {
      if (text.length() <= 10) {
        return LocalDate.parse(text).atStartOfDay(clock.getZone()).toInstant();
      }
      // Java wants an offset's colon, which ISO 8601 and `date +%z` leave out.
      String extended = text.replaceFirst("([+-]\\d\\d)(\\d\\d)$", "$1:$2");
      var time =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(
              extended, ZonedDateTime::from, LocalDateTime::from);
      return time instanceof LocalDateTime local
          ? local.atZone(clock.getZone()).toInstant()
          : Instant.from(time);
    } catch (DateTimeParseException e) {
      throw Failure.misconfigured(
          "\""
              + now
              + "\" is not a time. Write it as 2026-03-01, 2026-03-01T09:30 or 2026-03-01T09:30:00Z.");
    }
  }

  private record View(TestSurroundings surroundings, @Nullable String recipient)
      implements Surroundings {
    @Override
    public Clock clock() {
      return surroundings.clock;
    }

    @Override
    public List<String> addresses() {
      List<String> own = new ArrayList<>();
      if (recipient != null) {
        own.add(recipient);
      }
      surroundings.account.ifPresent(
          account -> {
            own.add(account.address());
            own.addAll(account.aliases());
          });
      return own;
    }

    @Override
    public Optional<AddressList> list(String name) {
      return surroundings
          .lists
          .list(name)
          .or(() -> surroundings.books.list(name))
          .or(
              () ->
                  surroundings
                      .account
                      .flatMap(account -> account.steering().list(name))
                      .map(learned -> AddressBooks.EMPTY));
    }

    @Override
    public ProgramHost programs() {
      return surroundings
          .account
          .<ProgramHost>map(
              account ->
                  new ScriptPrograms(account, new ProgramRunner(account, surroundings.env), true))
          .orElse(ProgramHost.NONE);
    }

    @Override
    public boolean mailboxExists(String name) {
      return name.equalsIgnoreCase("INBOX") || surroundings.folders.contains(name);
    }

    @Override
    public List<String> flags() {
      return surroundings.flags;
    }

    @Override
    public Optional<String> environment(String item) {
      return item.equals("vnd.sievewatch.account")
          ? surroundings.account.map(Account::name)
          : Optional.empty();
    }

    @Override
    public Optional<String> spamHeader() {
      return surroundings.account.flatMap(Account::spamHeader);
    }

    @Override
    public Optional<String> virusHeader() {
      return surroundings.account.flatMap(Account::virusHeader);
    }
  }
}
