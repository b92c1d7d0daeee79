package org.sievewatch.app.cli.script;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sievewatch.config.TextFile;
import org.sievewatch.engine.message.Message;

/** Finds the messages in a file, an mbox, a maildir or a stream, and hands them over in turn. */
final class MailFiles {
  /**
   * The line that starts a message in an mbox; Thunderbird may leave out all but its first word.
   */
  private static final Pattern SEPARATOR =
      Pattern.compile("From (?:-?\\s*|.{0,300}\\d:\\d\\d.{0,100}\\s*)");

  private static final Pattern FIELD = Pattern.compile("[!-9;-~]{1,200}+:");
  private static final Pattern QUOTED = Pattern.compile(">++From ");
  private static final int PEEK = 256;

  private final BiConsumer<String, Message> each;

  MailFiles(BiConsumer<String, Message> each) {
    this.each = each;
  }

  /** Of a maildir, {@code cur} and {@code new}; of another folder, the files in it. */
  static List<Path> files(Path given) throws IOException {
    List<Path> maildir =
        Stream.of("cur", "new").map(given::resolve).filter(Files::isDirectory).toList();
    List<Path> files = new ArrayList<>();
    for (Path folder : maildir.isEmpty() ? List.of(given) : maildir) {
      try (Stream<Path> listed = Files.list(folder)) {
        listed
            .filter(
                file -> Files.isRegularFile(file) && !file.getFileName().toString().startsWith("."))
            .sorted()
            .forEach(files::add);
      }
    }
    return files;
  }

  void read(Path file) throws IOException {
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      // A file of one message is streamed, whatever its size. A pipe can be read only once.
      if (Files.isRegularFile(file) && !isMbox(in)) {
        each.accept(file.toString(), Message.of(file));
      } else {
        read(file.toString(), in);
      }
    }
  }

  void read(String name, InputStream stream) throws IOException {
    InputStream in = new BufferedInputStream(stream);
    if (!isMbox(in)) {
      each.accept(name, Message.of(in.readAllBytes()));
    } else if (peek(in).indexOf('\0') >= 0) {
      byte[] utf8 = TextFile.decode(in.readAllBytes(), name).getBytes(UTF_8);
      split(name, new ByteArrayInputStream(utf8));
    } else {
      split(name, in);
    }
  }

  private static String peek(InputStream in) throws IOException {
    in.mark(PEEK);
    String start = new String(in.readNBytes(PEEK), ISO_8859_1);
    in.reset();
    return start;
  }

  /** Looks past a byte order mark and empty lines. "From :" is an old way to write a field. */
  private static boolean isMbox(InputStream in) throws IOException {
    return peek(in).replace("\0", "").matches("(?s)[\\x80-\\xFF\\s]*+From (?! *:).*");
  }

  private void split(String name, InputStream in) throws IOException {
    Lines lines = new Lines(in);
    String line = lines.next();
    while (!line.isEmpty() && !line.contains("From ")) {
      line = lines.next();
    }
    StringBuilder message = new StringBuilder();
    int count = 0;
    line = lines.next();
    while (!line.isEmpty()) {
      String next = lines.next();
      if (line.startsWith("From ")
          && SEPARATOR.matcher(line).matches()
          && FIELD.matcher(next).lookingAt()) {
        hand(name + "#" + ++count, message);
      } else {
        message.append(
            line, line.startsWith(">") && QUOTED.matcher(line).lookingAt() ? 1 : 0, line.length());
      }
      line = next;
    }
    hand(count == 0 ? name : name + "#" + (count + 1), message);
  }

  /** The empty line before a separator belongs to the mbox. */
  private void hand(String name, StringBuilder message) {
    String text = message.toString();
    message.setLength(0);
    int spare = text.endsWith("\n\n") ? 1 : text.endsWith("\n\r\n") ? 2 : 0;
    each.accept(name, Message.of(text.substring(0, text.length() - spare).getBytes(ISO_8859_1)));
  }

  /** Lines with their ends, an octet for each character. A file with no LF ends them with CR. */
  private static final class Lines {
    private final InputStream in;
    private final byte[] buffer = new byte[65536];
    private int at;
    private int end;
    private final char lineEnd;

    Lines(InputStream in) throws IOException {
      this.in = in;
      end = in.readNBytes(buffer, 0, buffer.length);
      lineEnd = new String(buffer, 0, end, ISO_8859_1).contains("\n") ? '\n' : '\r';
    }

    /** Empty at the end. */
    String next() throws IOException {
      StringBuilder line = new StringBuilder();
      while (true) {
        if (at == end) {
          at = 0;
          end = in.readNBytes(buffer, 0, buffer.length);
          if (end == 0) {
            return line.toString();
          }
        }
        char c = (char) (buffer[at++] & 0xFF);
        if (c == lineEnd) {
          return line.append('\n').toString();
        }
        line.append(c);
      }
    }
  }
}
