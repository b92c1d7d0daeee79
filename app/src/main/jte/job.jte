@import org.sievewatch.app.console.BackgroundJob
@import org.sievewatch.app.console.Visit
@param Visit visit
@param BackgroundJob job
<div class="box row" hx-get="${visit.link("/job", "id", job.id())}" hx-trigger="every 1s" hx-swap="outerHTML" hx-target="this">
  <b>${job.title()}…</b>
  @if(job.total() > 0)
    <progress class="grow" aria-label="${job.title()}" max="${job.total()}" value="${job.handled()}"></progress>
  @else
    <span class="grow quiet">Waiting for the mail server</span>
  @endif
  <button id="stop-job" hx-post="${visit.link("/job/stop", "id", job.id())}">Stop</button>
</div>
