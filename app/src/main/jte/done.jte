@param String text
<p class="box good">${text}</p>
