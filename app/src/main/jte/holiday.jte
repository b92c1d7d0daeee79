@import org.sievewatch.agent.service.drafts.OpenedScripts
@import org.sievewatch.agent.service.rules.HolidayReply
@import org.sievewatch.app.console.Visit
@param Visit visit
@param OpenedScripts.Opened script
@param String index
@param boolean on
@param HolidayReply reply
@template.layout(visit = visit, title = "Holiday reply", tab = "Rules", content = @`
  <div class="title"><h1>Holiday reply</h1></div>
  !{String which = visit.link("", "script", script.name(), "version", script.version(), "index", index);}
  <form class="columns" hx-post="/holiday${which}">
    <section class="pad stack">
      <p class="quiet">It answers mail that is addressed to you, and never a list or a robot. The preview shows whom it would answer if your recent mail arrived on one of these days.@if(!on) It is switched off, and saving switches it on.@endif</p>
      <div class="row">
        <label class="grow">First day <input type="date" name="first" value="${reply.from().toString()}" required></label>
        <label class="grow">Last day <input type="date" name="last" value="${reply.until().toString()}" required></label>
      </div>
      <label>Subject <input name="subject" value="${reply.subject()}" placeholder="Taken from the message if empty"></label>
      <label>Text <textarea name="reply" rows="6" required>${"\n" + reply.text()}</textarea></label>
      <label>Days before the same sender gets it again <input type="number" name="days" min="1" max="365" value="${reply.days()}"></label>
      @if(index.isEmpty())
        @template.position(first = true)
      @endif
      <p class="row"><button id="save" class="primary">Save</button> <a href="${visit.link("/rules", "script", script.name())}">Cancel</a></p>
    </section>
    @template.livePreview(link = "/holiday/preview" + which)
  </form>
`)
