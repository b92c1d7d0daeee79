package org.sievewatch.agent.service.suggest;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sievewatch.config.Account;
import org.sievewatch.config.Presets;

/**
 * Finds an ordered list of rules, of which the first that fits takes a message.
 *
 * <p>The kinds of rule are tried from the most telling to the least. Each rule is judged on the
 * mail that the rules before it leave open, since that is what will reach it. So a list's posts say
 * nothing about their senders, and a recipient gets a rule only for mail that no sender explains.
 */
final class RuleLearner {
  /** The messages that a rule needs. Programs are more regular than people, so they need fewer. */
  private static final int FOR_PROGRAMS = 3;

  private static final int FOR_PEOPLE = 5;

  /** So many senders show that an address or a tag belongs to a group. */
  private static final int GROUP = 3;

  /** Where mail that other rules took adds to the evidence, the open mail needs only this share. */
  private static final double MOSTLY = 0.75;

  private static final long STALE = Duration.ofDays(400).toSeconds();

  /** A rule's traits, and the positions of the messages that have them. */
  private record Candidate(List<Trait> traits, List<Integer> messages) {}

  private final FiledMail mail;
  private final List<FiledMail.Sample> samples;
  private final Account account;
  private final TraitIndex index;

  /** For each message, the folder of the rule that takes it. */
  private final @Nullable String[] taken;

  /** The messages that came through a list on which several people write. */
  private final BitSet posts = new BitSet();

  private final BitSet takenByLists = new BitSet();
  private final List<LearnedRule> rules = new ArrayList<>();

  private RuleLearner(FiledMail mail, List<FiledMail.Sample> samples, Account account) {
    this.mail = mail;
    this.samples = samples;
    this.account = account;
    this.index = new TraitIndex(mail, samples);
    this.taken = new String[samples.size()];
  }

  /** {@code samples} are oldest first. */
  static List<LearnedRule> learn(FiledMail mail, List<FiledMail.Sample> samples, Account account) {
    return new RuleLearner(mail, samples, account).learn();
  }

  private List<LearnedRule> learn() {
    for (Candidate list : candidates(Trait::isList)) {
      if (index.senders(list.messages()) > 1) {
        list.messages().forEach(posts::set);
      }
    }
    for (String field : HeaderTraits.LIST_FIELDS) {
      cover(candidates(trait -> trait.field().equals(field)), true);
    }
    cover(ofGroups(trait -> trait.kind() == Trait.Kind.RECIPIENT && isGroupAddress(trait)), true);
    cover(ofGroups(trait -> trait.kind() == Trait.Kind.TAG), true);
    List<Candidate> senders =
        candidates(trait -> trait.kind() == Trait.Kind.SENDER && !isOwn(trait));
    cover(senders, false);
    cover(
        candidates(trait -> trait.kind() == Trait.Kind.DOMAIN && isOneOrganisation(trait)), false);
    cover(pairs(senders, Trait.Kind.TAG), false);
    cover(pairs(senders, Trait.Kind.RECIPIENT), false);
    cover(candidates(trait -> trait.kind() == Trait.Kind.TAG), false);
    cover(
        candidates(trait -> trait.kind() == Trait.Kind.RECIPIENT && !isMainAddress(trait)), false);
    return RuleOrder.of(rules);
  }

  private List<Candidate> candidates(Predicate<Trait> wanted) {
    List<Candidate> candidates = new ArrayList<>();
    for (int number = 0; number < mail.traitCount(); number++) {
      if (index.messages(number).size() >= FOR_PROGRAMS && wanted.test(mail.trait(number))) {
        candidates.add(new Candidate(List.of(mail.trait(number)), index.messages(number)));
      }
    }
    return candidates;
  }

  private List<Candidate> ofGroups(Predicate<Trait> wanted) {
    return candidates(wanted).stream().filter(each -> index.senders(open(each)) >= GROUP).toList();
  }

  /** For senders whose mail goes to several folders: each with one more trait of this kind. */
  private List<Candidate> pairs(List<Candidate> senders, Trait.Kind kind) {
    List<Candidate> pairs = new ArrayList<>();
    for (Candidate sender : senders) {
      Map<Integer, List<Integer>> byTrait = new TreeMap<>();
      for (int message : open(sender)) {
        for (int number : samples.get(message).traits) {
          if (mail.trait(number).kind() == kind) {
            byTrait.computeIfAbsent(number, first -> new ArrayList<>()).add(message);
          }
        }
      }
      byTrait.forEach(
          (number, messages) -> {
            Candidate pair =
                new Candidate(List.of(sender.traits().get(0), mail.trait(number)), messages);
            if (judge(pair, false).isPresent()) {
              pairs.add(pair);
            }
          });
    }
    return pairs;
  }

  /** Takes the best supported first, and judges each again on what those have left. */
  private void cover(List<Candidate> candidates, boolean lists) {
    List<Map.Entry<Candidate, Double>> promising = new ArrayList<>();
    for (Candidate candidate : candidates) {
      judge(candidate, lists)
          .ifPresent(rule -> promising.add(Map.entry(candidate, rule.habit().weight())));
    }
    promising.sort(Map.Entry.<Candidate, Double>comparingByValue().reversed());
    for (Map.Entry<Candidate, Double> next : promising) {
      judge(next.getKey(), lists)
          .ifPresent(
              rule -> {
                rules.add(rule);
                for (int message : open(next.getKey())) {
                  taken[message] = rule.habit().folder();
                  takenByLists.set(message, lists);
                }
              });
    }
  }

  private Optional<LearnedRule> judge(Candidate candidate, boolean list) {
    Trait first = candidate.traits().get(0);
    boolean bySender = first.kind() == Trait.Kind.SENDER || first.kind() == Trait.Kind.DOMAIN;
    boolean borrows = bySender && candidate.traits().size() == 1;
    List<Integer> open = open(candidate);
    // A domain may stand in for its senders' rules, if they are several and all agree.
    boolean generalises = first.kind() == Trait.Kind.DOMAIN && open.isEmpty();
    List<Integer> deciding =
        generalises
            ? candidate.messages().stream().filter(message -> !takenByLists.get(message)).toList()
            : open;
    Optional<String> folder =
        Habit.of(
                samples(
                    deciding.stream().filter(message -> !isExplained(message, bySender)).toList()),
                MOSTLY)
            .map(Habit::folder);
    if (folder.isEmpty()) {
      return Optional.empty();
    }
    List<Integer> evidence = new ArrayList<>();
    for (int message : candidate.messages()) {
      boolean counts =
          generalises
              ? !takenByLists.get(message)
              : taken[message] == null || (borrows && folder.get().equals(taken[message]));
      // Such mail speaks against another folder, but never for its own.
      if (counts
          && !(isExplained(message, bySender)
              && samples.get(message).folder.equals(folder.get()))) {
        evidence.add(message);
      }
    }
    boolean automatic =
        2 * evidence.stream().filter(message -> samples.get(message).automatic).count()
            > evidence.size();
    int needed = first.isList() || automatic ? FOR_PROGRAMS : FOR_PEOPLE;
    boolean shared =
        first.kind() == Trait.Kind.DOMAIN || (first.kind() == Trait.Kind.RECIPIENT && !automatic);
    long last = samples.get(evidence.get(evidence.size() - 1)).time;
    // The very newest messages may have a wrong date.
    long present = samples.get((samples.size() - 1) * 19 / 20).time;
    if (present - last > STALE || (shared && index.senders(evidence) < (generalises ? GROUP : 2))) {
      return Optional.empty();
    }
    LearnedRule.Section section =
        list
            ? LearnedRule.Section.LISTS
            : automatic ? LearnedRule.Section.ROBOTS : LearnedRule.Section.PEOPLE;
    return Habit.of(samples(evidence), Habit.CLEAR)
        .filter(habit -> habit.folder().equals(folder.get()) && habit.support() >= needed)
        .map(habit -> new LearnedRule(section, candidate.traits(), habit));
  }

  /** Whether the script, or the list that it came through, says where this message went. */
  private boolean isExplained(int message, boolean bySender) {
    return samples.get(message).handled || (bySender && posts.get(message));
  }

  private List<Integer> open(Candidate candidate) {
    return candidate.messages().stream().filter(message -> taken[message] == null).toList();
  }

  private List<FiledMail.Sample> samples(List<Integer> messages) {
    return messages.stream().map(samples::get).toList();
  }

  /** An address that never writes, and that mail is mostly sent to alone, is no person. */
  private boolean isGroupAddress(Trait recipient) {
    int asSender = mail.number(new Trait(Trait.Kind.SENDER, "From", recipient.value()));
    List<Integer> messages = index.messages(mail.number(recipient));
    return !isMainAddress(recipient)
        && (isOwn(recipient) || asSender < 0 || index.messages(asSender).isEmpty())
        && 2 * messages.stream().filter(message -> recipients(message) == 1).count()
            > messages.size();
  }

  private long recipients(int message) {
    return Arrays.stream(samples.get(message).traits)
        .filter(number -> mail.trait(number).kind() == Trait.Kind.RECIPIENT)
        .count();
  }

  private boolean isMainAddress(Trait trait) {
    return trait.value().equalsIgnoreCase(account.address());
  }

  private boolean isOwn(Trait trait) {
    return isMainAddress(trait)
        || account.aliases().stream().anyMatch(trait.value()::equalsIgnoreCase);
  }

  /** Anybody may write from a mail provider's domain, and about anything from the owner's own. */
  private boolean isOneOrganisation(Trait domain) {
    return !account.address().toLowerCase(Locale.ROOT).endsWith("@" + domain.value())
        && Presets.forAddress("anybody@" + domain.value()).isEmpty();
  }
}
