@import org.sievewatch.agent.filter.AccountStatus
@import org.sievewatch.agent.model.Wording
@import org.sievewatch.agent.service.status.StatusView
@import org.sievewatch.app.console.Visit
@param Visit visit
@param StatusView status
@param boolean watched
!{var details = status.details();}
!{boolean stuck = status.status() == AccountStatus.Level.STUCK;}
!{boolean awaited = !watched && !visit.seesDaemonOf(details.account());}
<section class="pad stack">
  <div class="row">
    <span class="dot ${stuck ? "discard" : watched && !details.needsAttention() && status.script() != null ? "ok" : "error"}"></span>
    <p class="grow"><b>${status.account()}</b> <span class="quiet">${details.account().address()}</span></p>
    <p>
      <b>${stuck ? "Stuck." : awaited ? "No pass yet." : !watched ? "Not being watched." : details.needsAttention() ? "Overdue." : status.script() == null ? "Not filtering." : status.lastGood() == null ? "Starting." : "Filtering new mail."}</b>
      @if(status.lastGood() != null)
        <span class="quiet">Last good pass: ${visit.time(status.lastGood())}</span>
      @endif
    </p>
  </div>
  @if(status.script() == null)
    <p><b>No script is active</b>, so all new mail is kept. Activate one over ManageSieve.</p>
  @endif
  @if(awaited)
    <p>This account is filtered on its schedule, as long as <code>sievewatch run${visit.configOption()}</code> is running.</p>
  @elseif(!watched)
    <p>No daemon runs for this account, so <b>nothing is filtering</b> unless a timer starts it. Start one with <code>sievewatch run${visit.configOption()}</code>. To keep it running, see <code>sievewatch service --help</code>.</p>
  @endif
  @if(details.needsAttention())
    @if(status.lastError() != null)
      <p class="warn lines">In ${status.lastError().mailbox()}, ${visit.time(status.lastError().at())}: ${status.lastError().text()}</p>
    @endif
    @if(details.scriptKeepsFailing())
      <p>The script has failed on each of the last three messages. Fix it in the editor.</p>
    @else
      <p><code>sievewatch doctor${visit.configOption()}</code> tries each step, and says what to fix.</p>
    @endif
  @endif
  @if(status.open() > 0)
    <p>Not finished: ${Wording.messages(status.open())}. Every pass tries again.</p>
  @endif
  @if(status.failed() > 0)
    <div class="row">
      <p class="grow warn">${Wording.messages(status.failed())} stayed in place after an error. The history says why. Fix the cause, and then retry.</p>
      <button class="retry" hx-post="/retry?account=${java.net.URLEncoder.encode(status.account(), java.nio.charset.StandardCharsets.UTF_8)}" hx-target="#job">Retry</button>
    </div>
  @endif
</section>
