package org.sievewatch.app.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.SafeText;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.NOPMDCAdapter;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/**
 * The log on standard error. It is ours because no sender's text may steer the terminal, and it is
 * no declared service, so a program that embeds the agent keeps its own.
 */
public final class StderrLog implements SLF4JServiceProvider {
  private static volatile Level threshold = Level.INFO;

  /** Makes this the process's log. It must be called before the first logger is asked for. */
  public static void install() {
    System.setProperty("slf4j.provider", StderrLog.class.getName());
    System.setProperty("slf4j.internal.verbosity", "WARN");
  }

  static void threshold(Level level) {
    threshold = level;
  }

  @Override
  public ILoggerFactory getLoggerFactory() {
    return name -> new Lines(name.startsWith("org.sievewatch"));
  }

  @Override
  public IMarkerFactory getMarkerFactory() {
    return new BasicMarkerFactory();
  }

  @Override
  public MDCAdapter getMDCAdapter() {
    return new NOPMDCAdapter();
  }

  @Override
  public String getRequestedApiVersion() {
    return "2.0.99";
  }

  @Override
  public void initialize() {}

  private static final class Lines extends LegacyAbstractLogger {
    private final boolean ours;

    Lines(boolean ours) {
      this.ours = ours;
    }

    // A library's faults reach us as exceptions, and its debug lines may hold secrets.
    private boolean shows(Level level) {
      return ours
          ? level.toInt() >= threshold.toInt()
          : threshold == Level.DEBUG && level.toInt() >= Level.WARN.toInt();
    }

    @Override
    public boolean isTraceEnabled() {
      return false;
    }

    @Override
    public boolean isDebugEnabled() {
      return shows(Level.DEBUG);
    }

    @Override
    public boolean isInfoEnabled() {
      return shows(Level.INFO);
    }

    @Override
    public boolean isWarnEnabled() {
      return shows(Level.WARN);
    }

    @Override
    public boolean isErrorEnabled() {
      return shows(Level.ERROR);
    }

    @Override
    protected @Nullable String getFullyQualifiedCallerName() {
      return null;
    }

    @Override
    protected void handleNormalizedLoggingCall(
        Level level,
        @Nullable Marker marker,
        String pattern,
        Object @Nullable [] arguments,
        @Nullable Throwable thrown) {
      StringWriter text = new StringWriter();
      text.append(
              LocalDateTime.now(ZoneId.systemDefault())
                  .format(DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss ", Locale.ROOT)))
          .append(level == Level.ERROR ? "error: " : level == Level.WARN ? "warning: " : "")
          .append(MessageFormatter.basicArrayFormat(pattern, arguments));
      if (thrown != null && threshold == Level.DEBUG) {
        thrown.printStackTrace(new PrintWriter(text.append('\n')));
      }
      // Further lines are indented, so that no text can pass for a log line of its own.
      String lines = SafeText.lines(text.toString().stripTrailing()).replace("\n", "\n  ");
      System.err.writeBytes((lines + System.lineSeparator()).getBytes(UTF_8));
    }
  }
}
