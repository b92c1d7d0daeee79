package org.sievewatch.agent.adapter.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.StringReader;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import org.sievewatch.agent.model.ListMember;

/**
 * Adds a line to a plain text list, or removes one. Every other byte stays as it is, and the file
 * is replaced in one step.
 */
public final class ListFileEditor {
  private final Path file;
  private final String address;
  private final boolean adds;
  private String lineEnd = "\n";
  private boolean endsOpen;
  private boolean hasText;
  private boolean found;

  private ListFileEditor(Path file, String address, boolean adds) {
    this.file = file;
    this.address = address;
    this.adds = adds;
  }

  /** Returns false if it is there already. A missing file is created. */
  public static boolean add(Path file, String address) throws IOException {
    if (Files.notExists(file)) {
      PrivateFiles.createFolderOf(file);
      PrivateFiles.createIfMissing(file);
    }
    return new ListFileEditor(file.toRealPath(), address, true).edit();
  }

  /** Returns false if it is not there. */
  public static boolean remove(Path file, String address) throws IOException {
    return new ListFileEditor(file.toRealPath(), address, false).edit();
  }

  private boolean edit() throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IOException("it is not a file");
    }
    if (!Files.isWritable(file)) {
      throw new AccessDeniedException(file.toString());
    }
    Path next = file.resolveSibling(file.getFileName() + "." + UUID.randomUUID() + ".new");
    try {
      // The copy brings the owner and the rights along.
      Files.copy(file, next, StandardCopyOption.COPY_ATTRIBUTES);
      try {
        rewrite(next, AddressBooks.unicode(file).charset());
      } catch (CharacterCodingException notUnicode) {
        // Latin-1 gives every byte back as it was.
        rewrite(next, ISO_8859_1);
      }
      if (found == adds) {
        return false;
      }
      Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
      return true;
    } catch (CharacterCodingException unwritable) {
      throw new IOException("it is not UTF-8, so it cannot hold this address", unwritable);
    } finally {
      Files.deleteIfExists(next);
    }
  }

  private void rewrite(Path next, Charset charset) throws IOException {
    found = false;
    hasText = false;
    endsOpen = false;
    try (FileChannel channel =
            FileChannel.open(next, StandardOpenOption.WRITE, StandardOpenOption.TRUNCATE_EXISTING);
        BufferedReader in = Files.newBufferedReader(file, charset);
        Writer out = new BufferedWriter(Channels.newWriter(channel, charset.newEncoder(), -1))) {
      int number = 1;
      for (String line = line(in); !line.isEmpty(); line = line(in)) {
        copy(line, number++, out);
      }
      if (adds || !hasText) {
        // A file that has become empty would be taken for one that an editor is about to write.
        out.write((endsOpen ? lineEnd : "") + (adds ? address : "#") + lineEnd);
      }
      out.flush();
      channel.force(true);
    }
  }

  private void copy(String line, int number, Writer out) throws IOException {
    String mark = line.startsWith("\uFEFF") ? "\uFEFF" : "";
    String text = line.substring(mark.length());
    if (text.strip().equalsIgnoreCase("BEGIN:VCARD")) {
      throw new IOException("it holds vCards, which only your address book should change");
    }
    if (text.indexOf('\0') >= 0) {
      throw new IOException("it is not text");
    }
    Set<String> entries = new HashSet<>();
    ListFormat.read(
        new BufferedReader(new StringReader(text), text.length() + 1),
        entry -> entries.add(ListMember.key(entry)));
    boolean holds = entries.contains(ListMember.key(address));
    found |= holds;
    if (holds && !adds && entries.size() > 1) {
      throw new IOException("line " + number + " holds other addresses too");
    }
    boolean ended = text.endsWith("\n") || text.endsWith("\r");
    if (ended) {
      lineEnd = text.endsWith("\r\n") ? "\r\n" : text.substring(text.length() - 1);
    }
    if (holds && !adds) {
      out.write(mark);
    } else {
      out.write(line);
      hasText |= !text.isBlank();
      endsOpen = !ended && !text.isEmpty();
    }
  }

  /** The next line with its end; empty at the end of the file. */
  private static String line(BufferedReader in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = in.read(); c >= 0; c = in.read()) {
      line.append((char) c);
      if (c == '\r') {
        in.mark(1);
        if (in.read() == '\n') {
          line.append('\n');
        } else {
          in.reset();
        }
      }
      if (c == '\r' || c == '\n') {
        break;
      }
    }
    return line.toString();
  }
}
