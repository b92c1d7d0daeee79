@import org.sievewatch.agent.filter.report.PassReport
@import org.sievewatch.agent.model.Wording
@import org.sievewatch.app.console.Visit
@param Visit visit
@param PassReport report
@param String result
@param boolean undoable
<div class="box row ${report.problems().isEmpty() ? "good" : ""}" data-ended>
  <div class="grow">
    <b>${Wording.messages(report.changed())} ${result}.</b>
    @template.problems(problems = report.problems())
  </div>
  <a href="${visit.link("/history", "run", report.run())}">Show in the history</a>
  @if(undoable && report.changed() > 0 && report.run() > 0)
    <button id="undo-run" hx-post="${visit.link("/undo", "run", report.run())}" hx-target="#job">Undo</button>
  @endif
</div>
