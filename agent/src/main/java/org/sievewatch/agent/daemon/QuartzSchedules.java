package org.sievewatch.agent.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import org.quartz.CronScheduleBuilder;
import org.quartz.Job;
import org.quartz.JobBuilder;
import org.quartz.JobDetail;
import org.quartz.JobExecutionContext;
import org.quartz.ObjectAlreadyExistsException;
import org.quartz.Scheduler;
import org.quartz.SchedulerException;
import org.quartz.Trigger;
import org.quartz.TriggerBuilder;
import org.quartz.impl.DirectSchedulerFactory;
import org.quartz.impl.SchedulerRepository;
import org.quartz.simpl.RAMJobStore;
import org.quartz.simpl.SimpleThreadPool;
import org.quartz.spi.JobStore;
import org.sievewatch.agent.adapter.state.SharedState;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.State;
import org.sievewatch.config.Schedule;
import org.slf4j.LoggerFactory;

/** Schedules, on Quartz. With a shared state, each time is due on one of the nodes. */
final class QuartzSchedules implements AutoCloseable {
  /**
   * Something to do at set times.
   *
   * @param name the same on every node, and unique
   * @param start returns at once
   */
  record ScheduledTask(String name, Schedule schedule, Runnable start) {}

  /** Quartz stores this class's name. */
  record Due(Map<String, Consumer<java.util.Date>> byTrigger) implements Job {
    @Override
    public void execute(JobExecutionContext context) {
      requireNonNull(byTrigger.get(context.getTrigger().getKey().getName()))
          .accept(context.getScheduledFireTime());
    }
  }

  private final Scheduler scheduler;

  private QuartzSchedules(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  static QuartzSchedules start(List<ScheduledTask> tasks, ZoneId zone, State state) {
    Map<String, Consumer<java.util.Date>> byTrigger = new TreeMap<>();
    Set<Trigger> triggers = new HashSet<>();
    for (ScheduledTask task : tasks) {
      List<Trigger> earlier = new ArrayList<>();
      for (String cron : task.schedule().quartz()) {
        String name = digest(task.name() + "\n" + cron + "\n" + zone);
        Trigger trigger = trigger(name, cron, zone);
        if (trigger.getFireTimeAfter(trigger.getStartTime()) == null) {
          LoggerFactory.getLogger(QuartzSchedules.class)
              .warn("the schedule \"{}\" will never be due again", task.schedule().text());
          continue;
        }
        List<Trigger> others = List.copyOf(earlier);
        byTrigger.put(
            name,
            time -> {
              if (others.stream().noneMatch(other -> firesAt(other, time.toInstant()))) {
                task.start().run();
              }
            });
        earlier.add(trigger);
      }
      triggers.addAll(earlier);
    }
    // Nodes meet under one name only if their schedules are the same, so none gets a stranger's.
    String name = "sievewatch-" + digest(byTrigger.keySet().toString());
    try {
      QuartzSchedules schedules =
          new QuartzSchedules(
              create(
                  name,
                  state instanceof SharedState shared ? shared.jobStore(name) : new RAMJobStore()));
      try {
        schedules.begin(new Due(byTrigger), triggers);
      } catch (SchedulerException failed) {
        schedules.close();
        throw failed;
      }
      return schedules;
    } catch (SchedulerException failed) {
      throw new Failure(
          Problem.Severity.DEFERRED,
          "schedules",
          "cannot start the schedules: "
              + failed.getMessage()
              + ". It is tried again; check "
              + state.place()
              + ".",
          failed);
    }
  }

  private void begin(Due job, Set<Trigger> triggers) throws SchedulerException {
    JobDetail stored = JobBuilder.newJob(Due.class).withIdentity("duties").build();
    scheduler.setJobFactory((fired, unused) -> job);
    try {
      scheduler.scheduleJob(stored, triggers, false);
    } catch (ObjectAlreadyExistsException sameSchedules) {
      // The triggers keep their times. An earlier release has stored the job under another class
      // name.
      scheduler.addJob(stored, true, true);
    }
    scheduler.start();
  }

  private static Trigger trigger(String name, String cron, ZoneId zone) {
    return TriggerBuilder.newTrigger()
        .withIdentity(name)
        .withSchedule(
            CronScheduleBuilder.cronSchedule(cron)
                .inTimeZone(TimeZone.getTimeZone(zone))
                .withMisfireHandlingInstructionFireAndProceed())
        .build();
  }

  private static boolean firesAt(Trigger trigger, Instant time) {
    java.util.Date next = trigger.getFireTimeAfter(java.util.Date.from(time.minusSeconds(1)));
    return next != null && next.toInstant().equals(time);
  }

  // Quartz keeps schedulers in a global table by name, where two in one process would collide.
  private static synchronized Scheduler create(String name, JobStore store)
      throws SchedulerException {
    SimpleThreadPool pool = new SimpleThreadPool(1, Thread.NORM_PRIORITY);
    DirectSchedulerFactory.getInstance()
        .createScheduler(name, UUID.randomUUID().toString(), pool, store);
    Scheduler scheduler = DirectSchedulerFactory.getInstance().getScheduler(name);
    SchedulerRepository.getInstance().remove(name);
    return scheduler;
  }

  private static String digest(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString();
  }

  @Override
  public void close() {
    try {
      scheduler.shutdown(false);
    } catch (SchedulerException failed) {
      LoggerFactory.getLogger(QuartzSchedules.class).debug("could not stop the schedules", failed);
    }
  }
}
