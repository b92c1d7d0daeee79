@import java.util.List
@param List<String> folders
<datalist id="folders">
  @for(String folder : folders)
    <option value="${folder}"></option>
  @endfor
</datalist>
