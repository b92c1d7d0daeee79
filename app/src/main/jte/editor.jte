@import java.util.List
@import org.sievewatch.agent.service.drafts.OpenedScripts
@import org.sievewatch.agent.service.drafts.ScriptChoice
@import org.sievewatch.agent.service.editing.ScriptStore
@import org.sievewatch.app.console.Visit
@param Visit visit
@param OpenedScripts.Opened script
@param List<ScriptChoice> scripts
@param List<ScriptStore.EarlierVersion> versions
@param String words
@param String capabilities
@template.layout(visit = visit, title = "Editor", tab = "Editor", content = @`
  @if(visit.has("welcome"))
    <p class="box good"><b>The account is set up.</b> The preview shows what its script would do. Any rules proposed from your mail are commented out: take the # off those you want. Nothing is filtered until you start <code>sievewatch run${visit.configOption()}</code>.</p>
  @endif
  <div class="title"><h1>Editor <small>${script.file().getFileName().toString()}</small></h1></div>
  @template.scriptTabs(visit = visit, path = "/editor", script = script, scripts = scripts)
  <form class="columns wide-left" hx-post="${visit.link("/editor", "script", script.name(), "version", script.version())}">
    <div class="stack unstacks">
      <section>
        <textarea id="code" name="text" aria-label="The script" data-words="${words}" data-capabilities="${capabilities}" data-check="${visit.link("/editor/check", "script", script.name())}">${"\n" + script.text()}</textarea>
        <p class="pad row footer"><button id="save" class="primary">Save</button> <small>Ctrl-Space completes a word. Ctrl-S saves.</small></p>
      </section>
      <section class="last">
        <h2>Earlier versions</h2>
        @if(versions.isEmpty())
          <p class="empty">Each save keeps the version that it replaces.</p>
        @endif
        <ol class="items scrolls">
          @for(var version : versions)
            <li class="row"><span class="grow">Until ${visit.time(version.replaced())}</span> <a href="${visit.link("/version", "script", script.name(), "id", version.id())}">Compare</a></li>
          @endfor
        </ol>
      </section>
    </div>
    @template.livePreview(link = visit.link("/editor/preview", "script", script.name()))
  </form>
  <script src="/editor.js" defer></script>
`)
