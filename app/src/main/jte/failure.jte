@import org.sievewatch.app.console.Visit
@param Visit visit
@param String text
@template.layout(visit = visit, title = "A problem", tab = "", content = @`
  <h1>This page cannot be shown</h1>
  @template.notice(text = text)
`)
