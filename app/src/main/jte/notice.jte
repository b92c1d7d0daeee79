@param String text
<p class="box bad lines">${text}</p>
