@import java.util.Map
@import org.sievewatch.agent.filter.report.PassReport
@import org.sievewatch.agent.model.Wording
@import org.sievewatch.app.console.Visit
@param Visit visit
@param PassReport report
@param Map<String, Integer> results
@param boolean oneRule
@param String confirm
<div class="box stack">
  @template.problems(problems = report.problems())
  @if(report.changed() > 0)
    <p><b>${oneRule ? "This rule" : "The whole script"} would change ${Wording.messages(report.changed())}</b> in ${String.join(", ", visit.account().mailboxes())}. ${oneRule ? "They end as they would if they arrived now, and no other message is touched." : "That includes what you have put back there."} No mail is sent.</p>
    <ul>
      @for(var result : results.entrySet())
        <li>${result.getKey()}: <b>${result.getValue()}</b></li>
      @endfor
    </ul>
    <p><button id="apply" class="primary" hx-post="${confirm}" hx-target="#job" hx-disabled-elt="this">Apply</button></p>
  @elseif(report.failure().isEmpty())
    <p>${oneRule ? "This rule" : "The script"} would change nothing in ${String.join(", ", visit.account().mailboxes())}.</p>
  @endif
</div>
