@import java.util.List
@import org.sievewatch.agent.service.drafts.OpenedScripts
@import org.sievewatch.app.console.ChangedLine
@import org.sievewatch.app.console.Visit
@param Visit visit
@param OpenedScripts.Opened script
@param List<ChangedLine> lines
@template.layout(visit = visit, title = "Earlier version", tab = "Editor", content = @`
  <div class="title">
    <h1>An earlier version</h1>
    <button id="restore" class="primary" hx-post="${visit.link("/version", "script", script.name(), "version", script.version(), "id", visit.text("id"))}">Restore it</button>
  </div>
  <section class="pad stack">
    <p class="quiet">Restoring takes out the lines with -, and brings back those with +. The present version is kept too.</p>
    @template.changes(lines = lines)
  </section>
`)
