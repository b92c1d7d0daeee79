package org.sievewatch.agent.filter.select;

import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.config.Account;

/**
 * Yahoo shows only a folder's newest messages, so a pass that meets that many may miss older ones.
 */
final class VisibleWindow {
  private VisibleWindow() {}

  static void warnIfFull(String folder, int seen, Account account, ReportBuilder reportBuilder) {
    int visible = account.quirks().visibleMessages();
    if (visible > 0 && seen >= visible) {
      reportBuilder.add(
          new Problem(
              Problem.Severity.NOTICE,
              "window " + folder,
              account.provider().name()
                  + " shows only the newest "
                  + Wording.messages(visible)
                  + " of "
                  + folder
                  + ". Older ones come into view as these leave; `sievewatch apply` then filters them."));
    }
  }
}
