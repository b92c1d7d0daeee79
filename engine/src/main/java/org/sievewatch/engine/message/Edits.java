package org.sievewatch.engine.message;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sievewatch.engine.message.Part.Body;

/** Makes edited versions of a message. Octets that an edit does not touch stay as they were. */
public final class Edits {
  private static final Octets CRLF = Octets.of("\r\n");

  private Edits() {}

  /** With a field from {@link FieldWriter} before or after the others. */
  public static Message add(Message version, Octets field, boolean last) {
    Octets old = version.fullHeader().octets();
    // A first line that starts with white space would continue a field that is put before it.
    int stray = 0;
    while (stray < old.length() && (old.at(stray) == ' ' || old.at(stray) == '\t')) {
      stray = Header.nextLine(old.latin1(), stray);
    }
    int at = last ? old.length() : stray;
    return withHeader(version, ended(old.slice(0, at)).concat(field).concat(old.slice(at)));
  }

  /** Without these fields of its {@link Message#fullHeader}, given in their order there. */
  public static Message remove(Message version, List<Field> fields) {
    return fields.isEmpty() ? version : withHeader(version, without(version.fullHeader(), fields));
  }

  private static Message withHeader(Message version, Octets lines) {
    Part root = version.whole().withHeader(new Header(lines));
    boolean split = version.tree() != null;
    if (!split && lines.equals(version.original().fullHeader().octets())) {
      return version.original();
    }
    return version.edit(root, split);
  }

  /** A text/plain entity with this text, for {@link #replace}. */
  public static Octets textEntity(Octets text) {
    return NewParts.text(text);
  }

  /**
   * With this MIME entity in place of a part. The fields of a message, but for those about its
   * content, stay (RFC 5703 §5).
   *
   * @return empty if a line of the entity is the boundary of a multipart around it
   */
  public static Optional<Message> replace(
      Message version, BodyReader content, PartPosition position, Octets entity) {
    List<Integer> steps = position.stepsIn(version);
    Octets lines = NewParts.withCrlf(entity);
    // Replacing all of a message needs nothing of its old structure.
    Part part = steps.isEmpty() ? version.whole() : content.root(version);
    List<Part> above = new ArrayList<>();
    for (int step : steps) {
      String boundary = part.format.boundary();
      if (!boundary.isEmpty() && ("\n" + lines.latin1()).contains("\n--" + boundary)) {
        return Optional.empty();
      }
      above.add(part);
      part = part.children().get(step);
    }
    boolean isMessage = above.isEmpty() || above.get(above.size() - 1).format.holdsMessage();
    Part edited = replacement(part, lines, isMessage, above.isEmpty());
    for (int i = above.size() - 1; i >= 0; i--) {
      edited = above.get(i).withChild(steps.get(i), edited);
    }
    return Optional.of(version.edit(edited, true));
  }

  private static Part replacement(Part old, Octets entity, boolean isMessage, boolean isLast) {
    Part fresh = PartScanner.scan(old.body.tight() || isLast ? ended(entity) : entity);
    if (!fresh.hasBody()) {
      fresh = PartScanner.scan(ended(entity).concat(CRLF));
    }
    Header header = fresh.header();
    if (isMessage) {
      StringBuilder lines =
          new StringBuilder(ended(without(old.header(), contentFields(old.header()))).latin1());
      lines.append(old.header().has("MIME-Version") ? "" : "MIME-Version: 1.0\r\n");
      contentFields(header).forEach(field -> lines.append(field.octets().latin1()));
      header = new Header(Octets.ofLatin1(lines.toString()));
    }
    Body body = fresh.body;
    return new Part(
        header,
        fresh.gap,
        fresh.format,
        new Body(body.around(), body.children(), body.own(), old.body.tight()));
  }

  private static List<Field> contentFields(Header header) {
    return header.fields().stream().filter(Field::describesContent).toList();
  }

  /**
   * With a new value for a field, whose old ones stay as {@code Original-} fields (RFC 5703 §5).
   */
  public static Message supersede(Message version, String name, Octets value) {
    List<Field> old = version.fullHeader().fields(name);
    StringBuilder lines = new StringBuilder(ended(without(version.fullHeader(), old)).latin1());
    old.forEach(field -> lines.append("Original-").append(ended(field.octets()).latin1()));
    lines.append(FieldWriter.field(name, value).latin1());
    return withHeader(version, Octets.ofLatin1(lines.toString()));
  }

  /**
   * A new message with this text, and the version attached (RFC 5703 §6).
   *
   * @param copied fields of the version that the new message has too
   * @param written its other fields, from {@link FieldWriter}
   */
  public static Message enclose(
      Message version, BodyReader content, List<Field> copied, List<Octets> written, Octets text) {
    StringBuilder lines = new StringBuilder();
    written.forEach(field -> lines.append(field.latin1()));
    for (Field field : copied) {
      if (!field.describesContent() && !field.isNamed("MIME-Version")) {
        lines.append(ended(field.octets()).latin1());
      }
    }
    Part root =
        NewParts.enclosure(Octets.ofLatin1(lines.toString()), text, version, content.root(version));
    return Message.of(
        new Edited(version.original(), root, true, version.unenclosed(), version.enclosures() + 1));
  }

  private static Octets without(Header header, List<Field> fields) {
    String text = header.octets().latin1();
    StringBuilder rest = new StringBuilder();
    int done = 0;
    for (Field field : fields) {
      rest.append(text, done, field.start);
      done = field.end;
    }
    return Octets.ofLatin1(rest.append(text, done, text.length()).toString());
  }

  private static Octets ended(Octets lines) {
    return lines.isEmpty() || lines.at(lines.length() - 1) == '\n' ? lines : lines.concat(CRLF);
  }
}
