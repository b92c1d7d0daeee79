@import org.sievewatch.app.console.Visit
@param Visit visit
@template.layout(visit = visit, title = "Set-up", tab = "", content = @`
  !{boolean first = visit.accounts().isEmpty();}
  <div class="narrow stack">
    <h1>${first ? "Welcome to sievewatch" : "Add an account"}</h1>
    <p class="quiet">It finds your mail server and tries the login. Then it shows what a first script would do. No mail is changed.</p>
    <section>
      <form class="pad stack" hx-post="/setup" hx-target="#step">
        <label>Your mail address <input type="email" name="address" autocomplete="email" required></label>
        @if(!first)
          <label>A short name for this account <input name="name" placeholder="work" required></label>
        @endif
        <details>
          <summary>Name the server yourself</summary>
          <div class="stack">
            <label>IMAP server <input name="host" placeholder="imap.example.org"></label>
            <label>Port <input type="number" name="port" min="1" max="65535"></label>
            <label>Security
              <select name="security"><option value="">Automatic</option><option value="tls">TLS</option><option value="starttls">STARTTLS</option><option value="none">None</option></select>
            </label>
            <label>User name, if it is not the address <input name="user"></label>
          </div>
        </details>
        <details>
          <summary>Sign in with OAuth2</summary>
          <div class="stack">
            <label>Client id <input name="client_id"></label>
            <label>Client secret, if it has one <input type="password" name="client_secret" autocomplete="off"></label>
            <label>Tenant (Microsoft) <input name="tenant"></label>
            <label>Way
              <select name="way"><option value="BROWSER">This browser is on the same machine</option><option value="PASTE">Paste the address that the sign-in ends on</option><option value="DEVICE">Type a code (Microsoft)</option></select>
            </label>
          </div>
        </details>
        <p><button id="start" class="primary">Start</button></p>
      </form>
    </section>
    <div id="step" aria-live="polite"></div>
  </div>
`)
