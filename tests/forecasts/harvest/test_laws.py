"""The first three laws of advice, on the harvest rule alone. tests/service/test_laws.py tries them all end to end."""

import os
import random
from dataclasses import replace

import pytest

from forecasts.harvest.advice import Situation, new_plans
from forecasts.harvest.cap import RemovalCap
from forecasts.harvest.outlook import Outlook
from forecasts.harvest.plan import MeasureRule, Plan, Quota, Step
from forecasts.harvest.targets import TargetForecast
from tests.forecasts.harvest.runs import harvest_risk, part

SEEDS = [*range(int(os.environ.get("RUNCAST_LAW_SEEDS", "150"))), 2181, 2299]  # the last two offer a measure or a raise


def random_plan(rng, name):
    quotas, measures = (), ()
    if rng.random() < 0.75:
        preseason = rng.choice([0, 50, 200])
        steps = (Step(preseason + 150, rng.choice([0.75, 0.9])),) * (rng.random() < 0.5)
        target = rng.choice([preseason, preseason, preseason // 2, preseason + 150])
        quotas = (Quota(name, "all", preseason, steps, target, round(target * rng.choice([0, 0.5, 0.97, 1, 1.4]))),)
    if not quotas or rng.random() < 0.6:
        keep, release = ({"all": 180}, {"all": 15}) if rng.random() < 0.6 else ({}, {})
        measures = (
            MeasureRule("Keep", deaths=keep, needed=rng.choice([0.5, 0.75])),
            MeasureRule("Release", deaths=release, needed=0.75),
            MeasureRule("Closed", closes=bool(keep) or rng.random() < 0.7),
        )
    return Plan(name, quotas, measures, rng.choice(measures).name if measures else None)


class River:
    def __init__(self, seed):
        rng = random.Random(seed)
        self.plans = [random_plan(rng, name) for name in ("net", "rod", "trap")[: rng.randint(1, 3)]]
        self.run, self.cap, self.keep_above = (
            rng.uniform(900, 2400),
            rng.choice([None, None, 0.3]),
            rng.choice([1000, 1300]),
        )

    def advised(self, plans, fewer=0, deaths=0, **others):
        """With `fewer` fish in the run, and more `deaths` outside these fisheries."""
        run = part(self.run - fewer, 120)
        risk = harvest_risk(self.run - fewer, 120, caps={"all": RemovalCap(self.cap, run)} if self.cap else {})
        levels = {
            (plan.fishery, name): [TargetForecast("spawners", level, {"all": run})]
            for plan in plans
            for name, level in (("Keep", self.keep_above), ("Release", 600))
        }
        outlook = Outlook({"all": risk}, levels).following({"all": deaths}, False)
        for plan in plans:
            outlook = outlook.following({"all": sum(quota.taken for quota in plan.quotas)}, False)
            outlook = outlook.following(plan.deaths_to_come(), False)
        self.is_at_risk = outlook.risk("all").risk() > 0.25
        return list(new_plans(Situation(plans, [outlook], 0.25, **others)).values())


def is_no_more_generous(worse, better):
    is_as_strict = worse.strictness(worse.measure) >= better.strictness(better.measure)
    return is_as_strict and sum(worse.deaths_to_come().values()) <= sum(better.deaths_to_come().values()) + 1


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rule_obeys_its_laws(seed):
    river = River(seed)
    advised = river.advised(river.plans)
    was_at_risk = river.is_at_risk
    for change in ({"fewer": 40}, {"fewer": 250}, {"deaths": 90}):
        for old, before, after in zip(river.plans, advised, river.advised(river.plans, **change), strict=True):
            assert is_no_more_generous(after, before), "Law 1: bad news made the advice more generous."
            assert old.direction_to(before) != "tighten" or old.direction_to(after) == "tighten", (
                "Law 1: it cleared a cut."
            )

    for old, new in zip(river.plans, advised, strict=True):
        parts = {old.direction_to(old.under(new.measure)), old.direction_to(replace(old, quotas=new.quotas))}
        assert parts != {"loosen", "tighten"}, "Law 3: it loosens in one way and tightens in another."

    tightened = [new for old, new in zip(river.plans, advised, strict=True) if old.direction_to(new) == "tighten"]
    spares = any(
        new.measure != old.measure or any(a.target < b.target for a, b in zip(new.quotas, old.quotas, strict=True))
        for old, new in zip(river.plans, advised, strict=True)
        if new in tightened
    )
    spares |= bool(tightened) and was_at_risk
    again = river.advised(advised, held=[plan.fishery for plan in tightened], short=["all"] * spares)
    assert again == advised, "Law 2: something is recommended after everything was adopted."
