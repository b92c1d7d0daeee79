@param String link
<section>
  <h2>Live preview <span class="safe">Changes no mail</span></h2>
  <div id="preview" data-inline hx-post="${link}" hx-target="this" hx-trigger="load, input from:closest form delay:150ms" hx-sync="this:queue last">
    <p class="empty">Reading your recent mail…</p>
  </div>
</section>
