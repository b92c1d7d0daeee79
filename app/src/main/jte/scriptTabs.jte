@import java.util.List
@import org.sievewatch.agent.service.drafts.OpenedScripts
@import org.sievewatch.agent.service.editing.ScriptStore
@import org.sievewatch.app.console.Visit
@param Visit visit
@param String path
@param OpenedScripts.Opened script
@param List<ScriptStore.ListedScript> scripts
@if(scripts.size() > 1)
  <nav class="scripts" aria-label="Scripts">
    @for(var each : scripts)
      <a href="${visit.link(path, "script", each.name())}" aria-current="${each.name().equals(script.name()) ? "page" : "false"}">${each.name()}${each.active() ? " (active)" : ""}</a>
    @endfor
  </nav>
@endif
