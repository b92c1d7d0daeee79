package org.sievewatch.app.console;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.service.drafts.DraftPreviews;
import org.sievewatch.agent.service.drafts.OpenedScripts;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.InvalidConfiguration;
import org.sievewatch.config.Places;
import org.sievewatch.config.Settings;

/**
 * What outlives a request. The settings and the journal do not: each request opens them, so it sees
 * what the command line would.
 */
final class ConsoleState implements AutoCloseable {
  final Path config;
  final Optional<String> onlyAccount;
  final ProcessContext process;
  final Optional<Runnable> deliver;
  final DraftPreviews previews;
  final OpenedScripts scripts = new OpenedScripts();
  volatile Optional<SetupConversation> setup = Optional.empty();
  private final Cache<String, BackgroundJob> jobs =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .expireAfterAccess(Duration.ofHours(1))
          .maximumSize(50)
          .build();

  ConsoleState(
      Path config,
      Optional<String> onlyAccount,
      ProcessContext process,
      Optional<Runnable> deliver) {
    this.config = config.toAbsolutePath().normalize();
    this.onlyAccount = onlyAccount;
    this.process = process;
    this.deliver = deliver;
    this.previews = new DraftPreviews(process.clock());
  }

  /** Empty if there is no configuration yet. */
  Optional<Settings> settings() {
    try {
      return Files.notExists(config)
          ? Optional.empty()
          : Optional.of(Configuration.read(config, Places.of(process.env())));
    } catch (InvalidConfiguration invalid) {
      throw Failure.misconfigured(String.valueOf(invalid.getMessage()));
    }
  }

  Wiring writing(Settings settings) {
    return Wiring.open(settings, process, ProgressListener.NONE);
  }

  synchronized BackgroundJob start(
      String title, Function<BackgroundJob, BackgroundJob.Ending> work) {
    if (jobs.asMap().values().stream().filter(job -> job.ending().isEmpty()).count() >= 3) {
      throw Failure.misconfigured("Three jobs are running already. Wait for one to end.");
    }
    BackgroundJob job = new BackgroundJob(title, work);
    jobs.put(job.id(), job);
    job.start();
    return job;
  }

  BackgroundJob job(String id) {
    return Optional.ofNullable(jobs.getIfPresent(id))
        .orElseThrow(
            () ->
                Failure.misconfigured(
                    "The console no longer knows that job. The history shows what it did."));
  }

  @Override
  public void close() {
    setup.ifPresent(SetupConversation::cancel);
    jobs.asMap().values().forEach(job -> job.cancellation().cancel());
    jobs.asMap().values().forEach(job -> job.await(Duration.ofSeconds(2)));
  }
}
