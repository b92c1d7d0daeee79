package org.sievewatch.app.cli.terminal;

import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.SafeText;

/** A progress bar on standard error, if that is a terminal. It leaves nothing behind. */
public final class Progress implements AutoCloseable {
  private static final int WIDTH = 78;

  private final Shell shell;
  private final String task;
  private final boolean wanted;
  private @Nullable ProgressBar bar;

  public Progress(Shell shell, OutputOptions output, String task) {
    this.shell = shell;
    this.task = SafeText.line(task);
    this.wanted = shell.interactive() && !output.quiet() && !output.json();
  }

  public void show(long done, long total) {
    if (wanted && bar == null) {
      bar =
          new ProgressBarBuilder()
              .setTaskName(task)
              .setInitialMax(total)
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(200)
              .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
              .build();
    }
    if (bar != null) {
      bar.maxHint(total).stepTo(done);
    }
  }

  private void draw(String line) {
    shell.err().print("\r" + line + "\r");
    shell.err().flush();
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      bar = null;
      draw(" ".repeat(WIDTH));
    }
  }
}
