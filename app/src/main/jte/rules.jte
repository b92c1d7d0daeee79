@import java.util.List
@import org.sievewatch.agent.service.activity.RecentActivity
@import org.sievewatch.agent.service.drafts.OpenedScripts
@import org.sievewatch.agent.service.drafts.ScriptChoice
@import org.sievewatch.agent.service.rules.NamedRule
@import org.sievewatch.agent.service.rules.RuleScript
@import org.sievewatch.app.console.Visit
@param Visit visit
@param OpenedScripts.Opened script
@param RuleScript rules
@param List<ScriptChoice> scripts
@param RecentActivity activity
@template.layout(visit = visit, title = "Rules", tab = "Rules", content = @`
  <div class="title">
    <h1>Rules <small>tried from the top down</small></h1>
    <a class="button" href="${visit.link("/holiday", "script", script.name())}">Holiday reply</a>
    <a class="button primary" href="${visit.link("/rule", "script", script.name())}">New rule</a>
  </div>
  @template.scriptTabs(visit = visit, path = "/rules", script = script, scripts = scripts)
  !{var all = rules.rules();}
  <section id="entries" data-reloads>
    @if(!rules.readable())
      <p class="empty">The script has a syntax error. <a href="${visit.link("/editor", "script", script.name())}">The editor</a> shows where.</p>
    @elseif(all.isEmpty())
      <p class="empty">There are no rules yet, so all mail stays where it is. Start from <a href="${visit.link("/inbox")}">a message in your inbox</a>, or see <a href="${visit.link("/suggestions")}">what your folders suggest</a>.</p>
    @endif
    <ol class="items rules">
      @for(NamedRule rule : all)
        @template.ruleItem(visit = visit, script = script, rule = rule, last = rule.index() == all.size() - 1, tally = activity.of(script.file(), rule))
      @endfor
    </ol>
  </section>
`)
