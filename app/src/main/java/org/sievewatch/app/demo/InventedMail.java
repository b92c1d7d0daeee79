package org.sievewatch.app.demo;

import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * Mail for the console's demo. Every sender is invented, and every domain is reserved for examples.
 */
final class InventedMail {
  /**
   * Someone who writes, so many times as often as the rarest. A {@code #} in a subject is a number.
   */
  private record Correspondent(int weight, String headers, List<String> subjects) {
    Correspondent(int weight, String headers, String subjects) {
      this(weight, headers, List.of(subjects.split("\\|")));
    }
  }

  private static final List<Correspondent> ALL =
      List.of(
          new Correspondent(
              7,
              "From: Dev list <dev@lists.example>\nList-Id: <dev.lists.example>",
              "Release candidate # is out|Re: Flaky test in the parser|Proposal: drop the old file format|Review wanted for change #"),
          new Correspondent(
              3,
              "From: Allotment club <garden@lists.example>\nList-Id: <garden.lists.example>",
              "Seed swap on Saturday|Who has the key to the shed?|Re: Slugs, again"),
          new Correspondent(
              4,
              "From: The Morning Post <news@post.example>\nList-Unsubscribe: <mailto:leave@post.example>",
              "Your morning briefing|The week in five charts|# things to read this weekend"),
          new Correspondent(
              2,
              "From: City Power <billing@power.example>",
              "Your invoice no. #|Receipt for your payment"),
          new Correspondent(
              3,
              "From: Trail Shop <offers@trailshop.example>\nList-Unsubscribe: <mailto:leave@trailshop.example>",
              "Tents: # new models|Last day of the sale|Boots for every weather"),
          new Correspondent(
              2,
              "From: Parcel Service <tracking@parcels.example>",
              "Parcel # is on its way|Parcel # has been delivered"),
          new Correspondent(
              1,
              "From: Harbour Bank <alerts@bank.example>",
              "New sign-in to your account|Your statement is ready"),
          new Correspondent(
              2, "From: Prize Office <winner@prizes.example>", "You have won!|Claim prize # today"),
          new Correspondent(
              2,
              "From: A friend <friend@example.com>",
              "Lunch on Friday?|Photos from the walk|Re: That book"),
          new Correspondent(1, "From: Library <desk@library.example>", "Reminder: a book is due"));

  private final Random random = new Random(7);
  private final List<Correspondent> weighted =
      ALL.stream().flatMap(each -> Collections.nCopies(each.weight(), each).stream()).toList();
  private int count;

  int messagesOn(LocalDate day) {
    return (day.getDayOfWeek().compareTo(DayOfWeek.FRIDAY) > 0 ? 4 : 11) + random.nextInt(8);
  }

  String next(Instant at) {
    Correspondent sender = weighted.get(random.nextInt(weighted.size()));
    String subject =
        sender
            .subjects()
            .get(random.nextInt(sender.subjects().size()))
            .replace("#", String.valueOf(2 + random.nextInt(90)));
    // A holiday reply goes to the Return-Path.
    return (sender.headers().replaceFirst("From: [^<]*(<[^>]*>)", "Return-Path: $1\n$0")
            + "\nTo: "
            + ConsoleDemo.ADDRESS
            + "\nSubject: "
            + subject
            + "\nDate: "
            + DateTimeFormatter.RFC_1123_DATE_TIME.format(at.atOffset(ZoneOffset.UTC))
            + "\nMessage-ID: <"
            + ++count
            + "@demo.example>\n\n"
            + subject
            + "\n\nThis message is invented.\n")
        .replace("\n", "\r\n");
  }
}
