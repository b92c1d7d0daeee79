@import org.sievewatch.agent.service.rules.RuleForm
@param RuleForm.When when
<div class="row fields">
  <select name="part" aria-label="Part of the message">
    @for(var part : RuleForm.Part.values())
      <option value="${part.name()}" selected="${part == when.part()}" data-text="${String.valueOf(part.comparesText())}">${part.label()}</option>
    @endfor
  </select>
  <input name="header" value="${when.header()}" aria-label="Header's name" placeholder="X-Priority">
  <select name="comparison" aria-label="Comparison">
    @for(var comparison : RuleForm.Comparison.values())
      <option value="${comparison.name()}" selected="${comparison == when.comparison()}">${comparison.label()}</option>
    @endfor
  </select>
  <input class="grow" name="value" value="${when.value()}" aria-label="Value" autocomplete="off">
  <button type="button" data-remove aria-label="Remove this condition">×</button>
</div>
