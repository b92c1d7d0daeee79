@import org.sievewatch.agent.model.Wording
@import org.sievewatch.app.console.AccountHealth
@import org.sievewatch.app.console.Visit
@param Visit visit
@param AccountHealth health
!{var status = health.status();}
!{var details = status.details();}
!{String editor = Visit.linkOf(status.account(), "/editor");}
<section class="pad stack">
  <div class="row">
    <span class="dot ${health.stuck() ? "discard" : health.well() ? "ok" : "error"}"></span>
    <p class="grow"><b>${status.account()}</b> <span class="quiet">${details.account().address()}</span></p>
    <p>
      <b>${health.summary()}</b>
      @if(status.lastGood() != null)
        <span class="quiet">Last good pass: ${visit.time(status.lastGood())}</span>
      @endif
    </p>
  </div>
  @if(status.script() == null)
    <p><b>No script is active</b>, so all new mail is kept. Activate one over ManageSieve.</p>
  @elseif(health.scriptBroken())
    <p>The script is missing or does not compile. A running daemon keeps to the last good version, and a new one does not start. <a href="${editor}">Fix it in the editor</a>.</p>
  @endif
  @if(health.awaited())
    <p>This account is filtered as long as <code>sievewatch run${visit.configOption()}</code> is running.</p>
  @elseif(health.noDaemon())
    <p>No daemon runs for this account, so <b>nothing is filtering</b> unless a timer starts it. Start one with <code>sievewatch run${visit.configOption()}</code>. To keep it running, see <code>sievewatch service --help</code>.</p>
  @endif
  @if(details.scriptKeepsFailing())
    <p>The script has failed on each of the last three messages. <a href="${editor}">Fix it in the editor</a>.</p>
  @elseif(details.needsAttention() && (health.stuck() || !health.noDaemon()))
    @if(health.stuck() && status.lastError() != null)
      <p class="warn lines">In ${status.lastError().mailbox()}, ${visit.time(status.lastError().at())}: ${status.lastError().text()}</p>
    @endif
    <div class="row">
      <p class="grow">${health.fix(visit.configOption())}</p>
      <button class="doctor" hx-post="${Visit.linkOf(status.account(), "/doctor")}" hx-target="#job">Try each step now</button>
    </div>
  @endif
  @if(status.open() > 0)
    <p>Not finished: ${Wording.messages(status.open())}. Every pass tries again.</p>
    @template.troubled(account = status.account(), entries = details.oldestOpen())
  @endif
  @if(status.failed() > 0)
    <div class="row">
      <p class="grow warn">${Wording.messages(status.failed())} stayed in place after an error. Fix the cause, and then retry.</p>
      <button class="retry" hx-post="${Visit.linkOf(status.account(), "/retry")}" hx-target="#job">Retry</button>
    </div>
    @template.troubled(account = status.account(), entries = health.failed())
  @endif
</section>
