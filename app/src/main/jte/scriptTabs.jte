@import java.util.List
@import org.sievewatch.agent.service.drafts.OpenedScripts
@import org.sievewatch.agent.service.drafts.ScriptChoice
@import org.sievewatch.agent.service.editing.StoredScript
@import org.sievewatch.app.console.Visit
@param Visit visit
@param String path
@param OpenedScripts.Opened script
@param List<ScriptChoice> scripts
@if(scripts.size() > 1)
  <nav class="scripts" aria-label="Scripts">
    @for(var each : scripts)
      <a href="${Visit.linkOf(visit.accountName(), path, "script", each.name(), "global", each.global() ? "yes" : "")}" aria-current="${each.name().equals(script.name()) && each.global() == visit.global() ? "page" : "false"}">${each.missing() ? "+ Create " : ""}${each.name()}${each.active() ? " (active)" : each.global() ? " (global)" : ""}</a>
    @endfor
  </nav>
@endif
@if(script.version().equals(StoredScript.ABSENT))
  <p class="box">${script.file().toString()} does not exist yet. Saving creates it.</p>
@endif
@if(visit.global())
  <p class="box">This script is global: a change counts for every account that includes it. It is checked and previewed for ${visit.accountName()} only.</p>
@endif
