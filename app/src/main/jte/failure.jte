@import org.sievewatch.app.console.Visit
@param Visit visit
@param String text
@template.layout(visit = visit, title = "A problem", tab = "", content = @`
  <div class="title"><h1>This page cannot be shown</h1></div>
  @template.notice(text = text)
`)
