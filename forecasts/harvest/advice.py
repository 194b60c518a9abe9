"""What to do with each fishery's harvest target: raise, hold or cut."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from forecasts.harvest.risk import HarvestRisk, with_harvest
from forecasts.harvest.waiting import Update

Action = Literal["raise", "hold", "cut"]
Risks = Mapping[str, HarvestRisk]  # by size class

# A judgement: a harvest target is not cut until the risk is this far over the limit, so that a raise is not undone
# the week after.
CUT_MARGIN = 0.05
LEAST_RAISE = 0.1  # a judgement: a share of the harvest target in force. A step is exempt


@dataclass(frozen=True)
class Step:
    """Raise to `target` once the chance of meeting the stock's target, with that harvest taken, reaches `chance`."""

    target: int
    chance: float


@dataclass(frozen=True)
class Quota:
    """One fishery's harvest target for one size class, in deaths. `is_below` where it fishes below the census."""

    fishery: str
    size_class: str
    preseason: int
    steps: tuple[Step, ...]
    target: int
    taken: float
    is_below: bool = False

    @property
    def committed(self) -> float:
        return max(self.target, self.taken)

    @property
    def unfilled(self) -> float:
        return self.committed - self.taken

    def is_filled_at(self, target: int) -> bool:
        """That harvest target would leave no whole fish to take."""
        return target - self.taken < 1

    def is_closed_by(self, target: int) -> bool:
        """A cut down to what is already taken, which people call a closure."""
        return self.is_filled_at(target) and not self.is_filled_at(self.target)


@dataclass(frozen=True)
class Recommendation:
    """`chance` is that of meeting the stock's target with the recommended harvest, and `chance_now` without a change.

    `step` is the step that a raise reaches, or the next one for a target that holds. `is_capped` says that the
    risk of missing the target would allow more, and the cap on the removal rate does not.
    """

    quota: Quota
    target: int
    chance: float
    chance_now: float
    step: Step | None = None
    is_capped: bool = False

    @property
    def action(self) -> Action:
        return "hold" if self.target == self.quota.target else "raise" if self.target > self.quota.target else "cut"

    @property
    def closes(self) -> bool:
        return self.quota.is_closed_by(self.target)


def recommend(
    quotas: Sequence[Quota], harvest_risks: Risks, risk: float, other_readings: Sequence[Risks] = ()
) -> list[Recommendation]:
    """Quotas come in order of priority: the last is cut first, and the first is raised first.

    Each change allows for those before it, so that adopting them all spends no fish twice. Fisheries with steps are
    raised before those without, which take whatever is left.

    Parameters
    ----------
    quotas
        The harvest targets in force, with what each has taken.
    harvest_risks
        By size class, with every quota taken in full.
    risk
        The accepted chance of missing a stock's target, such as 0.25.
    other_readings
        The same risks, for each other way in which doubtful data can be read. A raise needs the support of them all.
    """
    readings = [harvest_risks, *other_readings]
    targets, then = new_targets(quotas, readings, risk)
    uncapped = targets
    if any(one.caps for one in harvest_risks.values()):
        uncapped, _ = new_targets(quotas, _changed(readings, caps={}), risk)
    chance_now = {name: 1 - one.risk() for name, one in harvest_risks.items()}
    chance = {name: 1 - one.risk() for name, one in then.items()}
    return [
        Recommendation(
            quota,
            target,
            chance[quota.size_class],
            chance_now[quota.size_class],
            _step(quota, target),
            is_capped=target < uncapped[quota],
        )
        for quota, target in targets.items()
    ]


def change_next_week(
    today: Recommendation, quotas: Sequence[Quota], readings: Sequence[Risks], risk: float, share: float, update: Update
) -> int:
    """The `difference` that one of next week's forecasts would make, if nobody acted meanwhile."""
    targets, _ = new_targets(quotas, _changed(readings, update=update), risk)
    return difference(today, targets[today.quota], share)


def difference(today: Recommendation, target: int, share: float) -> int:
    """From today's figure to another. It is 0 for the same action to the same step, or to within `share` of it."""
    is_step = today.action == "raise" and bool(today.quota.steps)
    is_near = not is_step and abs(target - today.target) < share * max(target, today.target)
    return 0 if is_near and replace(today, target=target).action == today.action else target - today.target


def _changed(readings: Sequence[Risks], **changes: Any) -> list[Risks]:
    return [{name: replace(one, **changes) for name, one in risks.items()} for risks in readings]


def new_targets(quotas: Sequence[Quota], readings: Sequence[Risks], risk: float) -> tuple[dict[Quota, int], Risks]:
    """Each quota's harvest target, and the first reading's risks once they are all adopted."""
    targets = {quota: quota.target for quota in quotas}
    turns = [("cut", quota) for quota in reversed(quotas)]
    turns += [("raise", quota) for quota in sorted(quotas, key=lambda quota: not quota.steps)]
    for turn, quota in turns:
        if targets[quota] != quota.target:
            continue
        name = quota.size_class
        own = [risks[name].at(quota.is_below) for risks in readings if name in risks]
        if turn == "cut":
            targets[quota] = _cut(quota, own[0], risk)
        elif len(own) == len(readings):
            targets[quota] = _raised(quota, own, risk)
        if more := max(targets[quota], quota.taken) - quota.committed:
            readings = [with_harvest(one, name, more, quota.is_below) if name in one else one for one in readings]
    return targets, readings[0]


def _cut(quota: Quota, harvest_risk: HarvestRisk, risk: float) -> int:
    if quota.unfilled < 1:
        return quota.target
    accepted, least, change = risk, -math.floor(quota.unfilled), 0
    if quota.target > quota.preseason:  # a step may accept more risk than the stock's own limit
        accepted = max([risk, *(1 - step.chance for step in quota.steps if step.target >= quota.target)])
    if harvest_risk.risk() > accepted + CUT_MARGIN:
        change = min(0, harvest_risk.largest(accepted, least))
    if change or harvest_risk.capped(0, min(risk + CUT_MARGIN, 1), least) < 0:
        change = harvest_risk.capped(change, risk, least)
    return quota.target + change


def _raised(quota: Quota, readings: Sequence[HarvestRisk], risk: float) -> int:
    def largest(accepted: float) -> int:
        return min(reading.capped(reading.largest(accepted), risk) for reading in readings)

    for step in sorted(quota.steps, key=lambda step: -step.target):
        more = step.target - quota.committed
        if more > 0 and largest(1 - step.chance) >= more:
            return step.target
    # Steps are the only way above the pre-season target, and a fishery that starts the season closed needs one.
    highest = quota.preseason if quota.steps or not quota.preseason else math.inf
    target = int(min(highest, quota.committed + largest(risk)))
    worthwhile = target == highest or target - quota.committed >= LEAST_RAISE * max(quota.target, quota.preseason)
    return target if target > quota.committed and worthwhile else quota.target


def _step(quota: Quota, target: int) -> Step | None:
    if target == quota.target:
        return min((s for s in quota.steps if s.target > quota.committed), key=lambda s: s.target, default=None)
    return next((step for step in quota.steps if step.target == target > quota.target), None)
