@import java.nio.file.Path
@import java.util.List
@import java.util.Map
@import org.sievewatch.agent.model.Decision
@import org.sievewatch.agent.model.Wording
@import org.sievewatch.agent.service.explain.Location
@import org.sievewatch.agent.service.explain.MessageTrace
@import org.sievewatch.agent.service.rules.NamedRule
@import org.sievewatch.app.console.Visit
@import org.sievewatch.engine.action.Reason
@param Visit visit
@param MessageTrace message
@param Map<Path, List<NamedRule>> rules
@template.layout(visit = visit, title = "Message", tab = "History", content = @`
  <div class="title">
    <div class="heading">
      <h1>${message.subject().isEmpty() ? "(no subject)" : message.subject()}</h1>
      <p class="quiet">${message.from()}</p>
    </div>
    <button id="block" hx-get="${visit.link("/message/like", "entry", visit.text("entry"), "start", "block")}">Block this sender</button>
    <button id="like" class="primary" hx-get="${visit.link("/message/like", "entry", visit.text("entry"), "start", "like")}">Make a rule like this</button>
  </div>
  <div class="columns">
    <section id="entries" data-reloads>
      <h2>What happened <small>now ${message.now().isEmpty() ? "deleted" : "in " + String.join(", ", message.now().stream().map(Location::mailbox).toList())}</small></h2>
      <ol class="items">
        @for(var traced : message.entries())
          !{var entry = traced.view();}
          <li class="stack">
            <div class="row">
              <p class="grow"><b>${entry.undoes() == null ? "" : "undo: "}${Wording.result(entry.entry(), false)}</b><br><small>${visit.time(entry.time())}, in <a href="${visit.link("/history", "run", entry.run())}">run ${entry.run()}</a>${traced.undone() ? ", since undone" : ""}</small></p>
              @if(!traced.undone() && entry.undoes() == null && entry.entry().changed())
                <button class="undo" hx-post="${visit.link("/undo", "entry", entry.id())}" hx-target="#job">Undo</button>
              @endif
            </div>
            @for(Reason reason : traced.reasons())
              <div>
                <pre title="${reason.file()}"><span class="quiet">${reason.line()}</span>  ${reason.source()}</pre>
                @if(!reason.matched().isEmpty())
                  <small>${Wording.match(reason)}</small>
                @endif
              </div>
            @endfor
            @if(traced.reasons().isEmpty() && entry.decision() == Decision.Kind.FILTERED)
              <p class="quiet">No rule took it.</p>
            @endif
          </li>
        @endfor
      </ol>
    </section>
    <section>
      <h2>Why did another rule not take it?</h2>
      @if(rules.isEmpty())
        <p class="empty">The active script has no rules, or has an error.</p>
      @else
        <form class="pad row" data-inline hx-get="${visit.link("/message/why", "entry", visit.text("entry"))}" hx-target="#why">
          <select class="grow" name="rule" aria-label="Rule">
            @for(var script : rules.entrySet())
              <optgroup label="${script.getKey().getFileName().toString()}">
                @for(NamedRule rule : script.getValue())
                  <option value="${script.getKey().toString()}:${rule.firstLine()}">${rule.title()}${rule.on() ? "" : " (switched off)"}</option>
                @endfor
              </optgroup>
            @endfor
          </select>
          <button id="explain">Explain</button>
        </form>
        <div id="why" role="status"></div>
      @endif
    </section>
  </div>
`)
