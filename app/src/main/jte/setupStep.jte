@import org.sievewatch.app.console.SetupConversation
@param SetupConversation.Stand stand
<section class="pad stack">
  @for(var remark : stand.remarks())
    @if(remark.page().isPresent())
      <p><a class="button" href="${remark.page().get().toString()}" target="_blank" rel="noreferrer">${remark.text()}</a></p>
    @else
      <p class="lines">${remark.text()}</p>
    @endif
  @endfor
  @if(stand.working())
    <p class="quiet" data-refreshes hx-get="/setup/step" hx-trigger="every 500ms" hx-target="#step">Waiting…</p>
  @elseif(stand.failure().isPresent())
    @template.notice(text = stand.failure().get())
  @else
    !{var question = stand.question().get();}
    <form class="stack" hx-post="/setup/step?number=${question.number()}" hx-target="#step">
      @if(question.answer() == SetupConversation.Answer.YES_OR_NO)
        <p><b>${question.text()}</b></p>
        <p class="row"><button name="answer" value="yes">Yes</button> <button name="answer" value="no" autofocus>No</button></p>
      @else
        <label>${question.text()} <input type="${question.answer() == SetupConversation.Answer.SECRET ? "password" : "text"}" name="answer" autocomplete="off" autofocus></label>
        <p><button class="primary">Continue</button></p>
      @endif
    </form>
  @endif
</section>
