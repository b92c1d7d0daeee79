package org.sievewatch.app.console;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.sievewatch.agent.service.activity.RecentActivity;

/**
 * Stacked columns, one for each day, in a picture 100 high.
 *
 * @param series the busiest folders, and then all others together
 */
public record DayChart(
    List<Series> series, List<Box> boxes, int total, int busiest, LocalDate first, boolean cut) {
  private static final int NAMED = 6;

  /** A colour of the chart; its folder is empty for the others. */
  public record Series(String folder, int count) {
    public String label() {
      return folder.isEmpty() ? "Other folders" : folder;
    }
  }

  /** One series on one day. */
  public record Box(int day, double top, double height, int series, String label) {}

  static DayChart of(RecentActivity activity) {
    Map<String, Integer> totals = new TreeMap<>();
    activity
        .days()
        .values()
        .forEach(day -> day.forEach((folder, count) -> totals.merge(folder, count, Integer::sum)));
    List<Series> series =
        new ArrayList<>(
            totals.entrySet().stream()
                .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
                .limit(NAMED)
                .map(each -> new Series(each.getKey(), each.getValue()))
                .toList());
    int others = sum(totals) - series.stream().mapToInt(Series::count).sum();
    if (others > 0) {
      series.add(new Series("", others));
    }
    int busiest = activity.days().values().stream().mapToInt(DayChart::sum).max().orElse(0);
    List<Box> boxes = new ArrayList<>();
    int column = 0;
    for (Map.Entry<LocalDate, Map<String, Integer>> day : activity.days().entrySet()) {
      int below = 0;
      for (int index = 0; index < series.size(); index++) {
        int count =
            index == NAMED
                ? sum(day.getValue()) - below
                : day.getValue().getOrDefault(series.get(index).folder(), 0);
        below += count;
        if (count > 0) {
          boxes.add(
              new Box(
                  column,
                  100 - 100.0 * below / busiest,
                  100.0 * count / busiest,
                  index,
                  day.getKey() + ", " + series.get(index).label() + ": " + count));
        }
      }
      column++;
    }
    return new DayChart(
        series, boxes, sum(totals), busiest, activity.days().firstKey(), activity.cut());
  }

  private static int sum(Map<String, Integer> counts) {
    return counts.values().stream().mapToInt(Integer::intValue).sum();
  }
}
