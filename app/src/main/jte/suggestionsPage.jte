@import org.sievewatch.app.console.Visit
@param Visit visit
@template.layout(visit = visit, title = "Suggestions", tab = "Suggestions", content = @`
  <div class="title"><h1>Suggestions and import</h1></div>
  <div class="stack">
    <section>
      <h2>Rules from the mail that you have filed</h2>
      <div id="suggestions">
        <div class="pad row">
          <p class="grow quiet">sievewatch reads the headers in your folders, and proposes the rules that would have filed them.</p>
          <button id="suggest" class="primary" hx-post="${visit.link("/suggest")}" hx-target="#suggestions">Look for rules</button>
        </div>
      </div>
    </section>
    <section>
      <h2>Rules from another program</h2>
      <form class="pad row" hx-post="${visit.link("/import")}" hx-encoding="multipart/form-data" hx-target="#imported">
        <label class="grow">Gmail's mailFilters.xml, Thunderbird's msgFilterRules.dat, or a Sieve script <input type="file" name="file" required></label>
        <button id="upload" class="low">Read it</button>
      </form>
    </section>
    <div id="imported"></div>
  </div>
`)
