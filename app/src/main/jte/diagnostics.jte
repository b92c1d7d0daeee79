@import org.sievewatch.agent.service.editing.CompiledDraft
@param CompiledDraft draft
@for(var fault : draft.diagnostics().stream().limit(10).toList())
  <p class="warn"><b>${fault.isError() ? "Error" : "Warning"}, ${fault.place().file().equals(draft.file().toString()) ? "" : fault.place().file() + ", "}line ${fault.place().line()}:</b> ${fault.text()}</p>
@endfor
