@param boolean first
<label>Place
  <select name="position">
    <option value="first">Before the other rules</option>
    <option value="last" selected="${!first}">After the other rules</option>
  </select>
</label>
