@import org.sievewatch.app.console.Visit
@import org.sievewatch.app.importer.Translation
@param Visit visit
@param Translation translation
<form class="columns" hx-post="${visit.link("/import/add")}" hx-target="#notice" hx-sync="this:drop" hx-disabled-elt="#save" hx-disinherit="hx-sync hx-disabled-elt">
  <section>
    <h2>The file as Sieve <small>not saved yet</small></h2>
    <div class="pad stack">
      @for(var rule : translation.rules())
        @for(String note : rule.notes())
          <p class="warn"><b>${rule.name()}:</b> ${note}</p>
        @endfor
      @endfor
      <textarea class="code" name="sieve" rows="14" aria-label="The imported rules" spellcheck="false">${"\n" + translation.script()}</textarea>
      <p><button id="save" class="primary">Add after my rules</button></p>
    </div>
  </section>
  @template.livePreview(link = visit.link("/import/preview"))
</form>
