@import java.util.List
@import org.sievewatch.agent.service.lists.MemberView
@import org.sievewatch.app.console.ListRoutes
@import org.sievewatch.app.console.Visit
@param Visit visit
@param List<ListRoutes.ListPage> lists
@template.layout(visit = visit, title = "Lists", tab = "Lists", content = @`
  <div class="title">
    <h1>Lists</h1>
    @if(!lists.isEmpty())
      <form class="row" role="search" action="/lists">
        <input type="hidden" name="account" value="${visit.accountName()}">
        <input class="grow" type="search" name="words" value="${visit.text("words")}" placeholder="Find an address" aria-label="Find an address">
        <button>Search</button>
      </form>
    @endif
  </div>
  @if(lists.isEmpty())
    <section><p class="empty">This account has no lists. A list holds addresses, and one rule can ask whether the sender is on it. To make one, create the file blocked.txt beside the configuration, and give the account <code>lists = { blocked = "blocked.txt" }</code>.</p></section>
  @endif
  <div class="columns">
    @for(var page : lists)
      <section>
        <h2>${page.list().name()} <small>${page.matching()} ${page.matching() == 1 ? "address" : "addresses"}${page.list().learned().map(list -> ", learned from " + list.folder()).orElse("")}</small></h2>
        <form class="pad row" hx-post="${visit.link("/lists", "list", page.list().name())}">
          <input class="grow" name="add" placeholder="name@example.org or @example.org" aria-label="Address to add to ${page.list().name()}" required>
          <button>Add</button>
        </form>
        @if(page.shown().isEmpty())
          <p class="empty">${visit.has("words") ? "No address matches." : "Nobody is on this list yet."}</p>
        @endif
        <ul class="items">
          @for(MemberView member : page.shown())
            <li class="row nowrap">
              <span class="cut grow">${member.address()}</span>
              <button aria-label="Remove ${member.address()}" hx-post="${visit.link("/lists", "list", page.list().name(), "remove", member.address())}">Remove</button>
            </li>
          @endfor
          @if(page.matching() > page.shown().size())
            <li class="quiet">Search to find the others.</li>
          @endif
        </ul>
      </section>
    @endfor
  </div>
`)
