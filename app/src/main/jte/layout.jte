@import gg.jte.Content
@import java.util.List
@import org.sievewatch.app.console.Visit
@param Visit visit
@param String title
@param String tab
@param Content content
<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta name="color-scheme" content="light dark">
  <meta name="htmx-config" content='{"allowEval":false,"allowScriptTags":false,"includeIndicatorStyles":false,"historyEnabled":false,"defaultSettleDelay":0,"timeout":25000}'>
  <title>${title} · sievewatch</title>
  <link rel="icon" href="data:,">
  <link rel="stylesheet" href="/console.css">
  <script src="/console.js" defer></script>
</head>
<body>
<a class="skip" href="#main">Skip to the page</a>
<header>
  <span class="logo">sievewatch</span>
  !{var accounts = visit.accounts();}
  @if(!accounts.isEmpty())
    <nav aria-label="Pages">
      @for(String page : List.of("Overview", "Rules", "Editor", "History", "Inbox", "Lists", "Suggestions"))
        <a href="${visit.link(page.equals("Overview") ? "/" : "/" + page.toLowerCase(java.util.Locale.ROOT))}" aria-current="${page.equals(tab) ? "page" : "false"}">${page}</a>
      @endfor
    </nav>
    @if(visit.demo())
      <button id="deliver" hx-post="${visit.link("/deliver")}" hx-target="#notice">Deliver a message</button>
    @elseif(accounts.size() > 1)
      <form class="row" action="/">
        <select name="account" aria-label="Account">
          @for(String account : accounts)
            <option value="${account}" selected="${account.equals(visit.accountName())}">${account}</option>
          @endfor
        </select>
        <button>Switch</button>
      </form>
    @endif
  @endif
</header>
<main id="main">
  <noscript><p class="box bad">The console needs JavaScript to change anything.</p></noscript>
  <div id="notice" role="alert"></div>
  <div id="job" role="status">
    @if(visit.has("saved") && !visit.scriptFiltersNewMail())
      <p class="box"><b>Saved.</b> It does not filter new mail: only the active script does, with those that it includes.</p>
    @elseif(visit.has("saved"))
      <div class="box good row">
        <p class="grow"><b>Saved.</b> It counts for new mail from now on.</p>
        @if(visit.text("saved").equals("rule"))
          <button id="try-apply" hx-post="${visit.linkWithRule("/apply/try")}" hx-target="#job">Apply this rule to mail that is there…</button>
        @elseif(visit.text("saved").equals("script"))
          <button id="try-apply" hx-post="${visit.link("/apply/try")}" hx-target="#job">Apply the script to mail that is there…</button>
        @endif
      </div>
    @endif
  </div>
  ${content}
</main>
</body>
</html>
