@import java.util.List
@import org.sievewatch.agent.service.drafts.OpenedScripts
@import org.sievewatch.agent.service.lists.NamedList
@import org.sievewatch.agent.service.rules.RuleForm
@import org.sievewatch.app.console.Visit
@param Visit visit
@param OpenedScripts.Opened script
@param RuleForm form
@param List<NamedList> lists
@template.layout(visit = visit, title = "Rule", tab = "Rules", content = @`
  <div class="title"><h1>${visit.has("index") ? "Edit a rule" : "New rule"}</h1></div>
  !{String which = visit.link("", "script", script.name(), "version", script.version(), "index", visit.text("index"));}
  <form class="columns wide-left" hx-post="/rule${which}">
    <section class="pad stack">
      @if(visit.has("start") && form.name().isEmpty())
        <p class="warn">The message has no single sender's address, or is no longer where it was filed. Type the address.</p>
      @endif
      <label>Name <input name="name" value="${form.name()}" autocomplete="off"></label>
      <fieldset class="stack">
        <legend>If
          <select name="join" aria-label="How many conditions must hold">
            <option value="all">all</option>
            <option value="any" selected="${!form.all()}">any</option>
          </select>
          of these hold
        </legend>
        @for(var when : form.conditions())
          @template.condition(when = when)
        @endfor
        <p class="row"><button type="button" data-add="condition">Add a condition</button> <small>In “matches”, * is any text.</small></p>
      </fieldset>
      <fieldset class="stack">
        <legend>Then</legend>
        @for(var then : form.actions())
          @template.action(then = then)
        @endfor
        <p><button type="button" data-add="action">Add an action</button></p>
      </fieldset>
      @if(!visit.has("index"))
        @template.position(first = visit.has("start"))
      @endif
      <p class="row"><button id="save" class="primary">Save</button> <a href="${visit.link("/rules", "script", script.name())}">Cancel</a></p>
    </section>
    @template.livePreview(link = "/rule/preview" + which)
  </form>
  <template id="condition">@template.condition(when = new RuleForm.When(RuleForm.Part.SUBJECT, "", RuleForm.Comparison.CONTAINS, ""))</template>
  <template id="action">@template.action(then = new RuleForm.Then(RuleForm.Verb.MARK_READ, ""))</template>
  <div hidden data-inline hx-get="${visit.link("/folders")}" hx-trigger="load"></div>
  <datalist id="lists">
    @for(NamedList list : lists)
      <option value="${list.name()}"></option>
    @endfor
  </datalist>
`)
