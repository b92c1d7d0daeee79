package org.sievewatch.agent.service.rules;

import java.time.LocalDate;

/**
 * An automatic reply between two dates, both included.
 *
 * @param days how long one sender gets no second reply
 */
public record HolidayReply(LocalDate from, LocalDate until, String subject, String text, int days) {
  /** The name of its rule. */
  public static final String NAME = "Holiday reply";

  public HolidayReply {
    text = text.replace("\r\n", "\n");
  }
}
