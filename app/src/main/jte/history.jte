@import java.util.List
@import org.sievewatch.agent.model.Decision
@import org.sievewatch.agent.model.Wording
@import org.sievewatch.agent.service.history.EntryView
@import org.sievewatch.app.console.Visit
@param Visit visit
@param List<EntryView> entries
@param boolean more
@param boolean narrowed
@template.layout(visit = visit, title = "History", tab = "History", content = @`
  <div class="title">
    <h1>History@if(visit.has("run")) <small>run ${visit.text("run")}</small>@endif</h1>
    @if(visit.has("run"))
      <button id="undo-whole-run" hx-post="${visit.link("/undo", "run", visit.text("run"))}" hx-target="#job">Undo this run</button>
    @endif
  </div>
  <section>
    <form class="pad row" role="search" action="/history">
      <input type="hidden" name="account" value="${visit.accountName()}">
      <input class="grow" type="search" name="words" value="${visit.text("words")}" placeholder="Sender or subject" aria-label="Sender or subject">
      <input class="grow" name="folder" value="${visit.text("folder")}" placeholder="Filed into folder" aria-label="Filed into folder">
      <select name="days" aria-label="Period">
        <option value="">Any time</option>
        @for(String days : List.of("1", "7", "30"))
          <option value="${days}" selected="${days.equals(visit.text("days"))}">${days.equals("1") ? "Last 24 hours" : "Last " + days + " days"}</option>
        @endfor
      </select>
      <button>Search</button>
    </form>
    <form id="entries" hx-post="${visit.link("/undo")}" hx-target="#job" data-reloads>
      @if(entries.isEmpty())
        <p class="empty">${narrowed ? "No message matches." : "No mail has been filtered yet. Each message will be listed here, with what was done to it and why."}</p>
      @else
        <ol class="items messages">
          @for(EntryView entry : entries)
            !{String subject = entry.subject().isEmpty() ? "(no subject)" : entry.subject();}
            <li>
              <input type="checkbox" name="entry" value="${entry.id()}" aria-label="Select ${subject}" disabled="${entry.undoes() != null || !entry.entry().changed()}">
              <small class="when">${visit.time(entry.time())}</small>
              <span class="cut quiet">${entry.from()}</span>
              <a class="cut" href="${visit.link("/message", "entry", entry.id())}">${subject}</a>
              <span class="result ${entry.decision() == Decision.Kind.ERROR ? "error" : entry.entry().changed() ? "folder" : "stay"}">${entry.undoes() == null ? "" : "undo: "}${Wording.result(entry.entry(), false)}</span>
            </li>
          @endfor
        </ol>
        <p class="pad row footer sticks">
          <button id="undo-selected">Undo the ticked ones</button>
          <span class="grow"></span>
          @if(more)
            <a class="button" href="${visit.link("/history", "words", visit.text("words"), "folder", visit.text("folder"), "days", visit.text("days"), "run", visit.text("run"), "below", entries.get(entries.size() - 1).id())}">Older</a>
          @endif
        </p>
      @endif
    </form>
  </section>
`)
