@import org.sievewatch.agent.service.drafts.DraftEffect
@import org.sievewatch.agent.service.editing.CompiledDraft
@import org.sievewatch.app.console.Visit
@param Visit visit
@param String by
@param CompiledDraft draft
@param DraftEffect effect
<div class="pad stack">
  <dl class="figures" role="status">
    <div><dt>recent messages</dt><dd id="tried">${effect.total()}</dd></div>
    <div class="folder"><dt>taken by ${by}</dt><dd id="taken">${effect.taken()}</dd></div>
    <div class="send"><dt>would end differently</dt><dd id="changed">${effect.changed()}</dd></div>
  </dl>
  @if(effect.leftOut() > 0)
    <p class="quiet">The script reads text or attachments, so only the newest messages that fit into memory are tried, and none of which it needs over 1 MiB. Left out: ${effect.leftOut()}.</p>
  @endif
  @template.diagnostics(draft = draft)
  @template.problems(problems = effect.problems())
</div>
@if(effect.shown().isEmpty())
  <p class="empty">${effect.total() == 0 ? "There is no mail to try it on." : "No recent message is taken by " + by + (by.equals("a rule") ? "." : ". An earlier rule may take it first.")}</p>
@endif
<ol class="items scrolls" tabindex="0" aria-label="The newest of those messages">
  @for(var row : effect.shown())
    <li>
      <div class="row nowrap"><b class="cut grow">${row.message().subject().isEmpty() ? "(no subject)" : row.message().subject()}</b><small>${visit.time(row.message().received())}</small></div>
      <p class="cut quiet">${row.message().from()}</p>
      <p>
        @if(row.before() != null)
          <del class="quiet">${row.before().words()}</del> →
        @endif
        <span class="result ${row.predicted().destinations().get(0).kind().name().toLowerCase(java.util.Locale.ROOT)}">${row.predicted().words()}</span>
      </p>
    </li>
  @endfor
</ol>
