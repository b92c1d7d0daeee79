package org.sievewatch.agent.service.suggest;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Account;
import org.sievewatch.engine.runtime.Program;

/** Reads the headers of filed mail, and writes the rules that would have filed it. */
public final class SuggestService {
  /** With their traits, so many messages fit into a heap of 128 MB. */
  private static final int MOST_MESSAGES = 200_000;

  /** Setting up an account must not take long. */
  private static final int MOST_FOR_A_FIRST_SCRIPT = 10_000;

  private final ReadOnlyWiring wiring;

  public SuggestService(ReadOnlyWiring wiring) {
    this.wiring = wiring;
  }

  /** Throws a {@link Failure} if the account or its script cannot be read. */
  public Suggestion suggest(Account account, ProgressListener listener) {
    Program program = ScriptService.compileActive(account);
    try (MailReader session = wiring.filter(account).connect().session()) {
      FolderRoles roles = new FolderRoles(session.list().get(), account);
      OwnFiling own =
          new OwnFiling(account, wiring.journal(account), program, roles.names(), wiring.clock());
      FolderScan scan = new FolderScan(session, account, roles, own);
      FiledMail mail = scan.read(MOST_MESSAGES, listener);
      return suggestion(account, mail, scan.unreadable());
    }
  }

  /**
   * The same rules for an account that has no script and no state yet, and after them rules that
   * give new folders to the busiest lists and senders of its inbox.
   */
  public static List<Suggestion.SuggestedRule> forFirstScript(MailReader session, Account account) {
    FolderRoles roles = new FolderRoles(session.list().get(), account);
    FiledMail mail =
        new FolderScan(session, account, roles, null)
            .read(MOST_FOR_A_FIRST_SCRIPT, ProgressListener.NONE);
    List<FiledMail.Sample> samples = mail.oldestFirst();
    List<String> folders =
        roles.toRead().stream()
            .map(roles::target)
            .filter(name -> !name.equals(FiledMail.UNFILED))
            .toList();
    return Stream.concat(
            RuleLearner.learn(mail, samples, account).stream().map(SuggestedScript::rule),
            InboxRules.propose(mail, samples, folders, account).stream())
        .toList();
  }

  static Suggestion suggestion(Account account, FiledMail mail, List<String> unreadable) {
    List<FiledMail.Sample> samples = mail.oldestFirst();
    List<LearnedRule> rules = RuleLearner.learn(mail, samples, account);
    return new Suggestion(
        account.name(),
        SuggestedScript.of(rules),
        rules.stream().map(SuggestedScript::rule).toList(),
        samples.size(),
        trial(mail, samples, account),
        unreadable);
  }

  /** Learns from all but the newest fifth of the mail, and files that fifth. */
  private static Suggestion.HeldOutTrial trial(
      FiledMail mail, List<FiledMail.Sample> samples, Account account) {
    int cut = samples.size() - samples.size() / 5;
    List<LearnedRule> rules = RuleLearner.learn(mail, samples.subList(0, cut), account);
    List<FiledMail.Sample> newest =
        samples.subList(cut, samples.size()).stream().filter(sample -> !sample.handled).toList();
    TraitIndex index = new TraitIndex(mail, newest);
    BitSet moved = new BitSet();
    int right = 0;
    for (LearnedRule rule : rules) {
      int last = mail.number(rule.traits().get(rule.traits().size() - 1));
      for (int message : index.messages(mail.number(rule.traits().get(0)))) {
        FiledMail.Sample sample = newest.get(message);
        if (!moved.get(message)
            && Arrays.stream(sample.traits).anyMatch(number -> number == last)) {
          moved.set(message);
          right += sample.folder.equals(rule.habit().folder()) ? 1 : 0;
        }
      }
    }
    return new Suggestion.HeldOutTrial(newest.size(), moved.cardinality(), right);
  }
}
