@import java.util.Map
@import org.sievewatch.agent.filter.report.PassReport
@import org.sievewatch.agent.model.Wording
@import org.sievewatch.app.console.Visit
@param Visit visit
@param PassReport report
@param Map<String, Integer> results
@param String digest
<div class="box stack">
  @template.problems(problems = report.problems())
  @if(report.changed() > 0)
    <p><b>The whole script would change ${Wording.messages(report.changed())}</b> in ${String.join(", ", visit.account().mailboxes())}. It sends no mail, and leaves alone what you have put back.</p>
    <ul>
      @for(var result : results.entrySet())
        <li>${result.getKey()}: <b>${result.getValue()}</b></li>
      @endfor
    </ul>
    <p><button id="apply" class="primary" hx-post="${visit.link("/apply", "digest", digest)}" hx-target="#job" hx-disabled-elt="this">Apply</button></p>
  @elseif(report.failure().isEmpty())
    <p>The script would change nothing in ${String.join(", ", visit.account().mailboxes())}.</p>
  @endif
</div>
