package org.sievewatch.agent.service.rules;

import static java.util.Objects.requireNonNull;

import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.rules.RuleForm.Comparison;
import org.sievewatch.agent.service.rules.RuleForm.Part;
import org.sievewatch.agent.service.rules.RuleForm.Then;
import org.sievewatch.agent.service.rules.RuleForm.Verb;
import org.sievewatch.agent.service.rules.RuleForm.When;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Node;

/**
 * Reads an {@code if} as a form, if a form can say all of it.
 *
 * <p>A test or command is reduced to its shape: its name, its tags, and {@code _} for each other
 * argument. Only known shapes are read, so a tag that no form has makes the rule code.
 */
record FormReader(PlainStrings strings) {
  /** An address that needs no escape in a mailto URI. */
  static final String MAILTO_ADDRESS = "[\\w.+'-]+@[\\w.-]+";

  private static final Set<String> MATCH_TYPES = Set.of(":is", ":contains", ":matches");

  /** The rule has something that no form shows. */
  private static final class OnlyCode extends RuntimeException {
    OnlyCode() {
      super(null, null, false, false);
    }
  }

  private record Shape(String pattern, String matchType, List<List<String>> values) {
    String one(int index) {
      need(values.get(index).size() == 1);
      return values.get(index).get(0);
    }

    String names(int index) {
      return String.join("\n", values.get(index)).toLowerCase(Locale.ROOT);
    }

    String last() {
      return one(values.size() - 1);
    }
  }

  Optional<RuleForm> form(String name, Node rule) {
    try {
      Node test = rule.tests().get(0);
      boolean group = test.name().equals("allof") || test.name().equals("anyof");
      List<Node> tests =
          group ? test.tests() : test.name().equals("true") ? List.of() : List.of(test);
      List<Then> actions = requireNonNull(rule.block()).stream().map(this::action).toList();
      // Saving would put them into this order, which could change what they do.
      need(
          actions.equals(
              actions.stream().sorted(Comparator.comparingInt(FormWriter::rank)).toList()));
      RuleForm form =
          new RuleForm(
              name,
              !test.name().equals("anyof"),
              tests.stream().map(this::condition).toList(),
              actions);
      new FormWriter(strings).write(form);
      return Optional.of(form);
    } catch (OnlyCode | Failure noForm) {
      return Optional.empty();
    }
  }

  Optional<HolidayReply> holiday(Node rule) {
    try {
      Node test = rule.tests().get(0);
      List<Node> block = requireNonNull(rule.block());
      need(test.name().equals("allof") && test.tests().size() == 2 && block.size() == 1);
      Shape reply = shape(block.get(0));
      boolean subject = reply.pattern().equals("vacation :days _ :subject _ _");
      need(subject || reply.pattern().equals("vacation :days _ _"));
      return Optional.of(
          new HolidayReply(
              date(test.tests().get(0), "ge"),
              date(test.tests().get(1), "le"),
              subject ? reply.one(1) : "",
              reply.last(),
              Integer.parseInt(reply.one(0))));
    } catch (OnlyCode | DateTimeParseException | NumberFormatException noForm) {
      return Optional.empty();
    }
  }

  private LocalDate date(Node test, String relation) {
    Shape shape = shape(test);
    need(
        shape.pattern().equals("currentdate :value _ _ _")
            && shape.names(0).equals(relation)
            && shape.names(1).equals("date"));
    return LocalDate.parse(shape.last());
  }

  private When condition(Node test) {
    boolean negated = test.name().equals("not") && test.tests().size() == 1;
    Shape shape = shape(negated ? test.tests().get(0) : test);
    Part part = part(shape);
    String value = shape.last();
    if (part == Part.ON_LIST) {
      need(value.startsWith(":addrbook:"));
      value = value.substring(":addrbook:".length());
    } else if (!part.comparesText()) {
      need(value.matches("[0-9]{1,18}") && Long.parseLong(value) % 1024 == 0);
      value = Long.toString(Long.parseLong(value) / 1024);
    }
    return new When(
        part,
        part == Part.HEADER ? shape.one(0) : "",
        Comparison.of(shape.matchType(), negated),
        value);
  }

  private static Part part(Shape shape) {
    String first = shape.values().isEmpty() ? "" : shape.names(0);
    return switch (shape.pattern()) {
      case "address _ _", "address :all _ _" ->
          first.equals("from") ? Part.SENDER : only(first.equals("to\ncc"), Part.RECIPIENT);
      case "address :domain _ _" -> only(first.equals("from"), Part.SENDER_DOMAIN);
      case "address :list _ _" -> only(first.equals("from"), Part.ON_LIST);
      case "header _ _" ->
          first.equals("subject")
              ? Part.SUBJECT
              : first.equals("list-id") ? Part.MAILING_LIST : Part.HEADER;
      case "body _", "body :text _" -> Part.TEXT;
      case "header :mime :anychild :param _ _ _" ->
          only(
              first.equals("filename\nname")
                  && shape.names(1).equals("content-disposition\ncontent-type"),
              Part.ATTACHMENT);
      case "size :over _" -> Part.LARGER;
      case "size :under _" -> Part.SMALLER;
      default -> throw new OnlyCode();
    };
  }

  private Then action(Node command) {
    Shape shape = shape(command);
    return switch (shape.pattern()) {
      case "fileinto _" -> new Then(Verb.MOVE, shape.last());
      case "fileinto :copy _" -> new Then(Verb.COPY, shape.last());
      case "addflag _" ->
          new Then(
              shape.names(0).equals("\\seen")
                  ? Verb.MARK_READ
                  : only(shape.names(0).equals("\\flagged"), Verb.FLAG),
              "");
      case "snooze :for _" -> new Then(Verb.SNOOZE, shape.last());
      case "expire _ _" -> new Then(only(shape.names(0).equals("day"), Verb.EXPIRE), shape.last());
      case "redirect :copy _" -> new Then(Verb.FORWARD, shape.last());
      case "notify _" ->
          new Then(
              only(shape.last().matches("mailto:" + MAILTO_ADDRESS), Verb.NOTIFY),
              shape.last().substring("mailto:".length()));
      case "discard" -> new Then(Verb.DELETE, "");
      case "stop" -> new Then(Verb.STOP, "");
      default -> throw new OnlyCode();
    };
  }

  private Shape shape(Node node) {
    need(!node.broken() && node.tests().isEmpty() && node.block() == null);
    StringBuilder pattern = new StringBuilder(node.name());
    String matchType = ":is";
    List<List<String>> values = new ArrayList<>();
    for (Argument argument : node.arguments()) {
      if (!(argument instanceof Argument.Tagged tag)) {
        pattern.append(" _");
        values.add(values(argument));
      } else if (MATCH_TYPES.contains(tag.name())) {
        matchType = tag.name();
      } else {
        pattern.append(' ').append(tag.name());
      }
    }
    return new Shape(pattern.toString(), matchType, values);
  }

  private List<String> values(Argument argument) {
    if (argument instanceof Argument.Numeral number) {
      return List.of(Long.toString(number.value()));
    }
    if (argument instanceof Argument.Bracketed list) {
      return list.items().stream().flatMap(item -> values(item).stream()).toList();
    }
    if (argument instanceof Argument.Quoted string) {
      return List.of(strings.plain(string).orElseThrow(OnlyCode::new));
    }
    throw new OnlyCode();
  }

  private static <T> T only(boolean holds, T value) {
    need(holds);
    return value;
  }

  private static void need(boolean holds) {
    if (!holds) {
      throw new OnlyCode();
    }
  }
}
