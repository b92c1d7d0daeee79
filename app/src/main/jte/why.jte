@import org.sievewatch.agent.service.explain.RuleExplanation
@param RuleExplanation why
!{String verdict = switch (why.result()) {
  case TAKEN -> "As the script is now, this rule takes the message.";
  case NOT_TAKEN -> "This rule does not take the message: its test is false.";
  case EARLIER_BRANCH -> "This rule is not tried, since an earlier branch takes the message.";
  case STOPPED -> "This rule is not tried, since the script stops before it.";
  case FAILED -> "The script fails before it gets past this rule.";
  case NOT_INCLUDED -> "For this message, the script never comes to this rule.";
};}
<div class="pad stack">
  <b>${verdict}</b>
  @if(why.cause() != null)
    <pre><span class="quiet">${why.cause().line()}</span>  ${why.cause().source()}</pre>
  @endif
  @for(var test : why.tests())
    <div>
      <pre>${test.source()}</pre>
      <small>is ${String.valueOf(test.holds())}${test.values() == null ? "" : test.values().isEmpty() ? "; the message has no such value" : "; the message has “" + String.join("”, “", test.values()) + "”"}</small>
    </div>
  @endfor
  @if(why.error() != null)
    <p class="warn">${why.error()}</p>
  @endif
</div>
