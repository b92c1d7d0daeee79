package org.sievewatch.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;

/** The scripts and the made-up mail that the benchmarks share. */
final class Workload {
  static final int MESSAGES = 200;

  private static final int RULES_OF_A_KIND = 20;
  private static final String[] WORDS =
      "the of a meeting release order parcel thanks week report new please draft notes from with"
          .split(" ");

  private Workload() {}

  /** In the part of the language that jSieve knows. */
  static String script(String name) {
    StringBuilder script = new StringBuilder("require [\"fileinto\", \"body\"];\n");
    int rules = name.equals("short") ? 2 : RULES_OF_A_KIND;
    for (int i = 0; i < rules; i++) {
      List<String> tests =
          name.equals("mixed")
              ? List.of(
                  "allof (exists \"List-Id\", header :matches \"List-Id\" \"*<list%d.*>\")",
                  "address :domain :is [\"From\", \"Reply-To\"] \"shop%d.example.com\"",
                  "anyof (size :over 1M, header :contains \"Subject\" [\"[topic%1$d]\", \"ticket %1$d:\"])")
              : List.of(
                  "header :contains \"List-Id\" \"<list%d.example.org>\"",
                  "header :contains \"From\" \"@shop%d.example.com\"",
                  "header :contains \"Subject\" \"[topic%d]\"");
      for (String test : tests) {
        script.append("if " + test.formatted(i) + " { fileinto \"Folder" + i + "\"; stop; }\n");
      }
      if (name.equals("body") && i % 5 == 0) {
        script.append(
            "if body :text :contains \"voucher " + i + "!\" { fileinto \"Offers\"; stop; }\n");
      }
    }
    return script.toString();
  }

  /** Each has about 3 kB of header and 5 kB of text; four in five match a rule on the header. */
  static List<byte[]> messages() {
    Random random = new Random(1);
    List<byte[]> messages = new ArrayList<>();
    for (int i = 0; i < MESSAGES; i++) {
      messages.add(message(random, i).replace("\n", "\r\n").getBytes(UTF_8));
    }
    return messages;
  }

  private static String message(Random random, int number) {
    int rule = random.nextInt(RULES_OF_A_KIND);
    int kind = number % 5;
    StringBuilder text = new StringBuilder();
    for (int hop = 0; hop < 4; hop++) {
      text.append(
              "Received: from mx"
                  + hop
                  + ".example.net by mx.example.org with ESMTPS id "
                  + random.nextInt(1 << 30))
          .append(";\n Tue, 3 Feb 2026 10:00:00 +0000\n");
    }
    for (String name : List.of("ARC-Seal", "ARC-Message-Signature", "DKIM-Signature", "X-Trace")) {
      byte[] signature = new byte[400];
      random.nextBytes(signature);
      text.append(
          name
              + ": v=1; b="
              + Base64.getMimeEncoder().encodeToString(signature).replace("\r\n", "\n ")
              + "\n");
    }
    text.append(
            "Message-ID: <"
                + number
                + "@example.net>\nDate: Tue, 3 Feb 2026 09:59:00 +0000\nTo: me@example.org\n")
        .append(kind < 2 ? "List-Id: A list <list" + rule + ".example.org>\n" : "")
        .append("From: Sender <news@" + (kind == 2 ? "shop" + rule : "other") + ".example.com>\n")
        .append("Subject: " + (kind == 3 ? "[topic" + rule + "] " : "") + words(random, 5))
        .append(number % 4 == 0 ? " =?UTF-8?Q?f=C3=BCr_M=C3=A4rz?=\n" : "\n")
        .append("MIME-Version: 1.0\nContent-Type: text/plain; charset=utf-8\n\n");
    for (int line = 0; line < 80; line++) {
      text.append(words(random, 11)).append('\n');
    }
    return text.append(kind == 4 ? "Use voucher " + rule + "!\n" : "").toString();
  }

  private static String words(Random random, int count) {
    return random
        .ints(count, 0, WORDS.length)
        .mapToObj(i -> WORDS[i])
        .collect(Collectors.joining(" "));
  }
}
