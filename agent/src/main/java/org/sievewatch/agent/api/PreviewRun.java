package org.sievewatch.agent.api;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.preview.PreviewService;
import org.sievewatch.agent.service.preview.PreviewedMessage;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Account;

/** One preview, over the accounts in turn. */
final class PreviewRun {
  private final OutcomeListener listener;
  private final int last;
  private final List<Problem> problems = new ArrayList<>();
  private long filtered;
  private long changed;

  PreviewRun(OutcomeListener listener, int last) {
    this.listener = listener;
    this.last = last;
  }

  void read(ReadOnlyWiring wiring, Account account) {
    PreviewService.Observer observer =
        new PreviewService.Observer() {
          @Override
          public void message(Supplier<PreviewedMessage> message) {
            Entry entry = message.get().entry().entry();
            filtered++;
            changed += entry.wouldChange() ? 1 : 0;
            listener.tell(account, entry, true);
          }
        };
    try {
      PreviewService.Request request =
          new PreviewService.Request(ScriptService.compileActive(account), null, List.of(), last);
      problems.addAll(new PreviewService(wiring).preview(account, request, observer).problems());
    } catch (Failure failure) {
      problems.add(failure.problem().about(account.name()));
    }
  }

  List<Problem> problems() {
    return problems;
  }

  long filtered() {
    return filtered;
  }

  long changed() {
    return changed;
  }
}
