"""Each replayed season's harvest, under the rule and under the fixed harvest targets."""

from forecasts.core.messages import Message
from jobs.harvest.replay import Replay
from jobs.text.translation import size_class_label
from service.pages.charts.plot import Plot, amounts, years
from service.pages.display import formats, labels
from service.pages.display.table import DisplayTable

STYLES = {"fixed": "last", "rule": "now"}


def replay_chart(result: Replay, size_class: str) -> Plot:
    rows = [row for row in result.rows() if row.size_class == size_class]
    by_policy = {policy: [row for row in rows if row.policy == policy] for policy in STYLES}
    table = DisplayTable(
        [Message("Season"), labels.POLICIES["rule"], labels.POLICIES["fixed"]],
        [
            [str(rule.season), formats.amount(rule.harvest), formats.amount(fixed.harvest)]
            for rule, fixed in zip(by_policy["rule"], by_policy["fixed"], strict=True)
        ],
    )
    plot = Plot(
        Message("Harvest of {fish} in each season", fish=size_class_label(size_class)),
        [Message("A rust dot marks a season that missed the target.")] * any(row.below_target for row in rows),
        years(rows[0].season, rows[-1].season),
        amounts(max(row.harvest for row in rows), Message("Taken")),
        table,
    )
    for policy, policy_rows in by_policy.items():
        plot.line([row.season for row in policy_rows], [row.harvest for row in policy_rows], STYLES[policy])
        for row in policy_rows:
            plot.dot(row.season, row.harvest, "missed" if row.below_target else STYLES[policy])
        plot.label(
            policy_rows[-1].season,
            policy_rows[-1].harvest,
            labels.POLICIES[policy],
            STYLES[policy],
            "end",
            policy == "fixed",
        )
    return plot
