@import java.util.List
@import org.sievewatch.agent.service.drafts.OpenedScripts
@import org.sievewatch.app.console.ChangedLine
@import org.sievewatch.app.console.Visit
@param Visit visit
@param OpenedScripts.Opened script
@param String mine
@param List<ChangedLine> lines
<form class="box bad stack" hx-post="${visit.link("/editor", "script", script.name(), "version", script.version())}">
  <p><b>Not saved: the file has changed since you opened it.</b> Lines with - are only in the file, and lines with + only in yours.</p>
  @template.changes(lines = lines)
  <input type="hidden" name="text" value="${mine}">
  <p class="row">
    <button id="overwrite">Save mine, and keep the other as an earlier version</button>
    <a href="${visit.link("/editor", "script", script.name())}" target="_blank">Open the file in another tab</a>
  </p>
</form>
