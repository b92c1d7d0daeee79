@import org.sievewatch.agent.service.rules.RuleForm
@param RuleForm.Then then
<div class="row fields">
  <select name="verb" aria-label="Action">
    @for(var verb : RuleForm.Verb.values())
      <option value="${verb.name()}" selected="${verb == then.verb()}" data-hint="${verb.hint()}">${verb.label()}</option>
    @endfor
  </select>
  <input class="grow" name="argument" value="${then.value()}" aria-label="The action's value" autocomplete="off">
  <button type="button" data-remove aria-label="Remove this action">×</button>
</div>
