package org.sievewatch.agent.service.drafts;

import java.util.List;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.preview.Preview;

/**
 * What a draft would do to recent mail, if that arrived now.
 *
 * @param total how many messages were tried
 * @param leftOut how many more were not, because their bodies do not fit into memory
 * @param taken those that the rule at hand takes; with no such rule, that any rule takes
 * @param changed those whose result differs from that under the saved script
 * @param shown the newest of those, the changed ones first
 */
public record DraftEffect(
    int total,
    int leftOut,
    int taken,
    int changed,
    List<Preview.Row> shown,
    List<Problem> problems) {}
