@import java.util.List
@import org.sievewatch.agent.model.Timer
@import org.sievewatch.app.console.AccountHealth
@import org.sievewatch.app.console.DayChart
@import org.sievewatch.app.console.Visit
@param Visit visit
@param List<AccountHealth> accounts
@param DayChart chart
@param List<Timer> timers
@template.layout(visit = visit, title = "Overview", tab = "Overview", content = @`
  <div class="title">
    <h1>Overview</h1>
    <a class="button" href="${visit.link("/setup")}">Add an account</a>
  </div>
  <div class="stack" hx-get="${visit.link("/")}" hx-trigger="every 5s" data-refreshes>
    @template.overviewParts(visit = visit, accounts = accounts, chart = chart, timers = timers)
  </div>
`)
