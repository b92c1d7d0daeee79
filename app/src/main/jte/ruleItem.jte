@import java.util.Optional
@import org.sievewatch.agent.service.activity.RecentActivity
@import org.sievewatch.agent.service.drafts.OpenedScripts
@import org.sievewatch.agent.service.rules.NamedRule
@import org.sievewatch.agent.service.rules.RuleForm
@import org.sievewatch.app.console.Visit
@param Visit visit
@param OpenedScripts.Opened script
@param NamedRule rule
@param boolean last
@param Optional<RecentActivity.Tally> tally
!{String which = visit.link("", "script", script.name(), "version", script.version(), "index", rule.index());}
!{String above = visit.link("", "script", script.name(), "version", script.version(), "index", rule.index() - 1);}
<li class="${rule.on() ? "on" : "off"}">
  <button class="switch" role="switch" aria-checked="${String.valueOf(rule.on())}" aria-label="${rule.title()}" disabled="${!rule.switchable()}" hx-post="/rule/${rule.on() ? "off" : "on"}${which}"></button>
  <div class="what">
    <b>${rule.title()}</b>
    @if(rule.form().isPresent())
      !{var form = rule.form().get();}
      <p class="quiet">${form.conditions().isEmpty() ? "All mail" : String.join(form.all() ? " and " : " or ", form.conditions().stream().map(RuleForm.When::words).toList())}</p>
      <p class="chips">
        @for(var action : form.actions())
          <span class="chip ${action.verb().name()}">${action.words()}</span>
        @endfor
      </p>
    @elseif(rule.holiday().isPresent())
      <p class="quiet">Answers from ${visit.day(rule.holiday().get().from())} until ${visit.day(rule.holiday().get().until())}</p>
    @else
      <pre tabindex="0">${rule.code()}</pre>
    @endif
  </div>
  <p class="tally">
    @if(tally.isPresent())
      <b>${tally.get().count()}</b> in ${RecentActivity.DAYS} days<br><small>Last: ${visit.time(tally.get().last())}</small>
    @elseif(rule.hasTest())
      <small>None in ${RecentActivity.DAYS} days</small>
    @endif
  </p>
  <div class="row tools">
    <button aria-label="Move ${rule.title()} up" disabled="${rule.index() == 0}" hx-post="/rule/down${above}">↑</button>
    <button aria-label="Move ${rule.title()} down" disabled="${last}" hx-post="/rule/down${which}">↓</button>
    <a class="button" aria-label="Edit ${rule.title()}" href="${rule.form().isPresent() ? "/rule" : rule.holiday().isPresent() ? "/holiday" : "/editor"}${which}#${rule.firstLine()}">Edit</a>
    <button aria-label="Delete ${rule.title()}" hx-post="/rule/delete${which}" hx-confirm="Delete this rule? The editor keeps the earlier version.">Delete</button>
  </div>
</li>
