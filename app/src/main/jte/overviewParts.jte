@import java.util.List
@import org.sievewatch.agent.model.Timer
@import org.sievewatch.agent.model.Wording
@import org.sievewatch.agent.service.activity.ActivityService
@import org.sievewatch.agent.service.activity.RecentActivity
@import org.sievewatch.app.console.AccountHealth
@import org.sievewatch.app.console.DayChart
@import org.sievewatch.app.console.Visit
@param Visit visit
@param List<AccountHealth> accounts
@param DayChart chart
@param List<Timer> timers
@for(var health : accounts)
  @template.health(visit = visit, health = health)
@endfor
<div class="columns wide-left">
  <section>
    <h2>Where mail went <small>${visit.accountName()}, ${Wording.messages(chart.total())} in ${RecentActivity.DAYS} days</small></h2>
    @if(chart.total() == 0)
      <p class="empty">No mail has been filtered in this time. <a href="${visit.link("/rules")}">Make a rule</a>, and see what it would do.</p>
    @else
      <div class="pad stack">
        <small>Up to ${chart.busiest()} a day@if(chart.cut()). Only the newest ${ActivityService.MOST_ENTRIES} entries are counted@endif</small>
        <svg class="chart" viewBox="0 0 ${RecentActivity.DAYS * 10} 100" preserveAspectRatio="none" role="img" aria-label="Messages by day and folder. The totals follow.">
          @for(var box : chart.boxes())
            <rect class="series${box.series()}" x="${box.day() * 10 + 1}" width="8" y="${box.top()}" height="${box.height()}"><title>${box.label()}</title></rect>
          @endfor
        </svg>
        <div class="row"><small class="grow">${visit.day(chart.first())}</small><small>today</small></div>
        <ul class="legend">
          @for(int i = 0; i < chart.series().size(); i++)
            !{var series = chart.series().get(i);}
            <li><span class="dot series${i}"></span><a id="series${i}" href="${visit.link("/history", "folder", series.folder().equals("INBOX") ? "" : series.folder())}">${series.label()}</a> <b>${series.count()}</b></li>
          @endfor
        </ul>
      </div>
    @endif
  </section>
  <section>
    <h2>Snoozed, or about to expire</h2>
    @if(timers.isEmpty())
      <p class="empty">Nothing is waiting. A rule can snooze a message, or let it expire.</p>
    @endif
    <ul class="items">
      @for(Timer timer : timers)
        <li>
          <a class="cut" id="timer${timer.entry().id()}-${timer.index()}" href="${visit.link("/message", "entry", timer.entry().id())}">${timer.entry().message().subject().isEmpty() ? "(no subject)" : timer.entry().message().subject()}</a>
          <small>${timer.wakes() ? "Wakes" : "Expires"} ${visit.time(timer.due())}</small>
        </li>
      @endfor
    </ul>
  </section>
</div>
