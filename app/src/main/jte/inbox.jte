@import org.sievewatch.app.console.Visit
@param Visit visit
@template.layout(visit = visit, title = "Inbox", tab = "Inbox", content = @`
  <div class="title"><h1>Inbox <small>start a rule from a recent message</small></h1></div>
  <section data-inline hx-get="${visit.link("/inbox")}" hx-trigger="load">
    <p class="empty">Asking the mail server…</p>
  </section>
`)
