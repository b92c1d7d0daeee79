package org.sievewatch.agent.filter.decide;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.scripts.ConfiguredNames;
import org.sievewatch.agent.filter.session.DownloadBuffer;
import org.sievewatch.agent.model.NoRoom;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Programs;
import org.sievewatch.config.Account;
import org.sievewatch.config.Outlets;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.message.Unavailable;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ProgramHost;

/** Starts the programs of one run of a script, and holds their output until it is closed. */
public final class ScriptPrograms implements ProgramHost, AutoCloseable {
  private static final long MOST_TEXT = 1 << 20;

  /** A filter may write so much more than twice what it has read. */
  private static final long MOST_GROWTH = 16 << 20;

  private final Account account;
  private final Programs programs;
  private final boolean preview;
  private final List<DownloadBuffer> outputs = new ArrayList<>(0);
  private @Nullable String notStarted;

  /** With {@code preview}, only the programs that are marked {@code in_preview} are started. */
  public ScriptPrograms(Account account, Programs programs, boolean preview) {
    this.account = account;
    this.programs = programs;
    this.preview = preview;
  }

  @Override
  public Answer run(Request request) {
    String name = request.program();
    String which = "the program " + Fault.quote(name);
    Outlets.Executable program = account.outlets().programs().get(name);
    if (program == null) {
      throw ConfiguredNames.lacks(account, Reference.Kind.DECIDING_PROGRAM, name).orElseThrow();
    }
    if (preview && !program.inPreview()) {
      notStarted = name;
      throw new Fault(
          which + " is not started here, so its answer is not known",
          "if it changes nothing, set `in_preview = true` for it");
    }
    DownloadBuffer output = new DownloadBuffer();
    outputs.add(output);
    Programs.Result result = start(request, output);
    return switch (result.ending()) {
      case EXITED -> new Answer(result.code() == 0, output::open, result.errors());
      case NOT_STARTED -> throw new Fault(which + " cannot be started: " + result.cause());
      case KILLED ->
          throw new Fault(
              which + " gave no answer: " + result.cause(),
              result.errors().isEmpty() ? "" : "its standard error: " + result.errors());
    };
  }

  /** The program that a preview has left out. */
  public Optional<String> notStarted() {
    return Optional.ofNullable(notStarted);
  }

  private Programs.Result start(Request request, DownloadBuffer output) {
    Input input = request.input();
    Content content = input == null ? null : new InputContent(input);
    long most =
        request.output() == Output.MESSAGE && input != null
            ? 2 * input.size() + MOST_GROWTH
            : MOST_TEXT;
    try {
      if (content != null) {
        // The message is downloaded on this thread, and before the program's time runs.
        content.open().close();
      }
      return programs.run(
          new Programs.Call(
              request.program(),
              request.arguments(),
              Objects.requireNonNullElse(request.envelope().from(), ""),
              Objects.requireNonNullElse(request.envelope().to(), ""),
              content),
          output,
          request.output() == Output.IGNORED && input != null ? 2 * input.size() + most : most);
    } catch (IOException e) {
      String trouble = output.trouble();
      throw trouble == null ? Unavailable.reading(e) : NoRoom.inTemporaryFolder(trouble);
    }
  }

  @Override
  public void close() {
    outputs.forEach(DownloadBuffer::discard);
    outputs.clear();
  }

  private record InputContent(Input input) implements Content {
    @Override
    public long size() {
      return input.size();
    }

    @Override
    public InputStream open() {
      return input.octets().open();
    }
  }
}
