@import java.util.List
@import org.sievewatch.app.setup.Finding
@param List<Finding> findings
!{boolean failed = findings.stream().anyMatch(finding -> finding.status() == Finding.Status.FAILED);}
<div class="box stack ${failed ? "bad" : "good"}">
  <b>${failed ? "This is what to fix." : "Every step works now. If the account does not recover, restart the daemon, and read its log."}</b>
  @for(Finding finding : findings)
    @if(finding.status() == Finding.Status.FAILED || finding.status() == Finding.Status.WARNING)
      <p class="lines"><b>${finding.step()}:</b> ${finding.text()}</p>
    @endif
  @endfor
</div>
