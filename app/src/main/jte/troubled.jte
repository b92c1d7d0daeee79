@import java.util.List
@import org.sievewatch.agent.model.Entry
@import org.sievewatch.agent.model.Wording
@import org.sievewatch.app.console.Visit
@param String account
@param List<Entry> entries
@for(Entry entry : entries)
  <div>
    <a class="cut" href="${Visit.linkOf(account, "/message", "entry", entry.id())}">${entry.message().subject().isEmpty() ? "(no subject)" : entry.message().subject()}</a>
    <small>${Wording.result(entry, false)}</small>
  </div>
@endfor
