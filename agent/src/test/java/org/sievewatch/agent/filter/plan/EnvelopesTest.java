package org.sievewatch.agent.filter.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;

class EnvelopesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      nullValues = "unknown",
      textBlock =
          """
      Return-Path: <a@x>~Return-Path: <forged@x>     |                                 | a@x     | me@example.org
      Return-Path: <>                                |                                 | ''      | me@example.org
      Return-Path: <@relay:a@x>                      |                                 | a@x     | me@example.org
      Return-Path: a@x (bare)                        |                                 | a@x     | me@example.org
      Delivered-To: top@y~X-Original-To: forged@y    |                                 | unknown | top@y
      Delivered-To: d@y~Received: from a by b with LMTP id 1~X-Original-To: alias@y~Received: from c by a | | unknown | alias@y
          Delivered-To: d@y~Received: by b (Cyrus) with LMTPA; 1~Envelope-To: alias@y | | unknown | alias@y
          Delivered-To: d@y~X-Original-To: alias@y~Received: from c by a with ESMTP | | unknown | alias@y
          Delivered-To: d@y~Received: from c by a with ESMTP~X-Original-To: forged@y | | unknown | d@y
          Received: from c (helo with LMTP) by a~X-Original-To: forged@y | | unknown | me@example.org
          Received: from c by a with SMTP~Received: by c with LMTP~Envelope-To: forged@y | | unknown | me@example.org
          Envelope-To: <top@y>~Delivered-To: lower@y     |                                 | unknown | top@y
      Delivered-To: d@y~X-Rcpt: named@y              | envelope_to_header = "X-Rcpt"   | unknown | named@y
      Delivered-To: d@y                              | envelope_to_header = "X-Rcpt"   | unknown | d@y
      Original-Recipient: rfc822;i@y                 | provider = "icloud"             | unknown | i@y
      X-Apparently-To: y@y; Tue, 3 Feb 2026          | provider = "yahoo"              | unknown | y@y
      Return-Path: <srs@x>~X-Mail-from: a@x          | provider = "fastmail"           | a@x     | me@example.org
      """)
  void readsTheTopmostFields(String header, String keys, String from, String to) {
    Message message = Message.of((header.replace("~", "\r\n") + "\r\n\r\n").getBytes(UTF_8));
    assertThat(Envelopes.of(Accounts.with(keys == null ? "" : keys)).read(message))
        .isEqualTo(new Envelope(from, to));
  }
}
