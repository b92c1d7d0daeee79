@import org.sievewatch.agent.service.editing.CompiledDraft
@param CompiledDraft draft
@param String title
<div class="box bad stack">
  <b>${title}</b>
  @template.diagnostics(draft = draft)
</div>
