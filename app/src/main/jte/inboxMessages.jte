@import java.util.List
@import org.sievewatch.agent.service.drafts.RecentMessage
@import org.sievewatch.app.console.Visit
@param Visit visit
@param List<RecentMessage> messages
@if(messages.isEmpty())
  <p class="empty">The inbox is empty. You can also start from a message in <a href="${visit.link("/history")}">the history</a>.</p>
@endif
<ol class="items inbox">
  @for(var message : messages)
    <li class="row">
      <div class="grow">
        <b class="cut">${message.subject().isEmpty() ? "(no subject)" : message.subject()}</b>
        <p class="cut quiet">${visit.time(message.received())} · ${message.from()}</p>
      </div>
      <a class="button" href="${visit.link("/rule", "start", "like", "address", message.address(), "list", message.listId())}">Make a rule like this</a>
      <a class="button" href="${visit.link("/rule", "start", "block", "address", message.address())}">Block this sender</a>
    </li>
  @endfor
</ol>
