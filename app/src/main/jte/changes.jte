@import java.util.List
@import org.sievewatch.app.console.ChangedLine
@param List<ChangedLine> lines
<div class="changes" tabindex="0">
  @for(ChangedLine line : lines)
    <div class="${line.kind()}">${line.text()}</div>
  @endfor
  @if(lines.isEmpty())
    <div>The two are the same.</div>
  @endif
</div>
