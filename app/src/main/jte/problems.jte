@import java.util.List
@import org.sievewatch.agent.model.Problem
@param List<Problem> problems
@for(Problem problem : problems.subList(0, Math.min(10, problems.size())))
  <p class="warn lines">${problem.text()}</p>
@endfor
@if(problems.size() > 10)
  <p class="warn">And ${problems.size() - 10} more.</p>
@endif
