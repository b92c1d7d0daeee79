@import org.sievewatch.agent.model.Wording
@import org.sievewatch.agent.service.suggest.Suggestion
@import org.sievewatch.app.console.Visit
@param Visit visit
@param Suggestion suggestion
<div class="pad">
  @if(suggestion.rules().isEmpty())
    <p class="quiet">${Wording.messages(suggestion.messages())} show no habit that your rules lack. File some mail by hand, and look again.</p>
  @else
    <p class="quiet">From ${Wording.messages(suggestion.messages())}. Tried on the newest fifth, rules learned from the rest moved ${suggestion.trial().moved()}, and put ${suggestion.trial().right()} where you did.</p>
  @endif
  @if(!suggestion.unreadable().isEmpty())
    <p class="warn">The server would not open ${String.join(", ", suggestion.unreadable())}.</p>
  @endif
</div>
<ol class="items suggested">
  @for(var rule : suggestion.rules())
    <li>
      <form class="row" hx-post="${visit.link("/suggestions")}" hx-target="find button" hx-swap="outerHTML" hx-sync="this:drop" hx-disabled-elt="find button">
        <details class="grow">
          <summary><b>${rule.name()}</b> <span class="chip MOVE">Move to ${rule.mailbox()}</span> <small>${rule.support()} such messages are there, and ${rule.against()} elsewhere</small></summary>
          <pre>${rule.sieve()}</pre>
        </details>
        <input type="hidden" name="sieve" value="${rule.sieve()}">
        <button class="adopt" aria-label="Add the rule ${rule.name()}">Add this rule</button>
      </form>
    </li>
  @endfor
</ol>
