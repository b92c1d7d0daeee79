@param String offer
<p><b>Added.</b> <a href="${offer}">Apply it to mail that is there…</a></p>
