"""What the crews send in a simulated season, and what goes wrong meanwhile. All of it follows from the seed."""

import random
from dataclasses import dataclass, field, replace
from itertools import cycle

from benchmarks.scale import simulated_run

Counts = dict[str, int]  # by ISO date

ROUTES = ("api", "inbox", "feed")
RECIPIENTS = ("manager", "biologist")
STOPS = ("kill", "kill in a request", "kill in an update", "kill in a delivery", "stop")
FILE_FAULTS = ("half written", "cannot be moved", "unreadable")
FEED_FAULTS = ("error", "cut short", "cut gzip", "sign-in page", "trickle")
RECIPIENT_FAULTS = ("error", "redirect", "hang up", "trickle")

CATCH = 0.02  # the share of the fish that anglers keep
SEASONS, DAYS = 12, 100
FIRST_DAY = 20  # the days of the season that are loaded with the history
LAST_DAY = 66  # about nine tenths of the run have passed by then
# Judgements, all far worse than real life: the chance, for each batch, of a slip in it, and of each sort of fault.
SLIP, FAULT = 0.3, 0.5


@dataclass(frozen=True)
class River:
    """A simulated river. `season` holds the true counts, which the crew sends by `route`."""

    id: str
    route: str
    history: Counts
    season: Counts
    target: int

    @property
    def harvest_target(self) -> int:
        return round(2 * CATCH * self.target)


@dataclass(frozen=True)
class Batch:
    """Counts that a crew sends, and the faults that meet them.

    kind         "counts", a "correction" of earlier ones, or "another river's", which the crew then undoes
    stop         one of `STOPS`, after `delay` seconds
    route_fault  one of `FILE_FAULTS` or `FEED_FAULTS`. It lasts until the river's next batch
    recipients   how each failing recipient fails, until the next batch
    catches      the anglers' reports that are sent after it
    decision     the harvest target that the manager then sets
    """

    name: str
    river: River
    kind: str
    counts: Counts
    delay: float = 0.0
    stop: str | None = None
    route_fault: str | None = None
    recipients: dict[str, str] = field(default_factory=dict)
    catches: Counts = field(default_factory=dict)
    decision: int | None = None


@dataclass(frozen=True)
class Plan:
    rivers: list[River]
    batches: list[Batch]

    def without_faults(self) -> "Plan":
        """Return a plan for the same rivers, in which each season is sent once, with no mistakes or faults."""
        batches = [
            Batch(f"{r.id}.csv", r, "counts", r.season, catches=self.catches(r), decision=self.decisions(r)[-1])
            for r in self.rivers
        ]
        return Plan(self.rivers, batches)

    def catches(self, river: River) -> Counts:
        return {day: fish for batch in self.batches if batch.river is river for day, fish in batch.catches.items()}

    def decisions(self, river: River) -> list[int]:
        return [batch.decision for batch in self.batches if batch.river is river and batch.decision is not None]


def make_plan(seed: int, rivers: int, batches: int) -> Plan:
    """Plan a season. Each river sends that many batches, and a correction after each batch with a typing mistake."""
    rng = random.Random(seed)
    region = [_river(rng, number, route) for number, route in zip(range(rivers), cycle(ROUTES))]
    planned: list[Batch] = []
    for turn in range(batches):
        later = []
        for river in rng.sample(region, rivers):
            days = list(river.season)
            sent = days[len(days) * turn // batches : len(days) * (turn + 1) // batches]
            counts = {day: river.season[day] for day in sent}
            if rng.random() < SLIP:
                day = rng.choice(sent)
                later.append((river, "correction", {day: counts[day]}))
                counts[day] = (counts[day] + 1) * rng.choice((2, 100))
            catches = {sent[-1]: round(CATCH * sum(river.season[day] for day in sent))}
            batch = _with_faults(rng, len(planned), river, "counts", counts)
            planned.append(replace(batch, catches=catches, decision=river.harvest_target + turn + 1))
            if river.route == "api" and rng.random() < SLIP:
                later.append((river, "another river's", {day: river.season[day] + 7 for day in sent}))
        for river, kind, counts in later:
            planned.append(_with_faults(rng, len(planned), river, kind, counts))
    return Plan(region, planned)


def _river(rng: random.Random, number: int, route: str) -> River:
    """Simulate a river whose season is still open. Its target is near its run, so that the chance moves."""
    run = simulated_run(rng.randrange(2**32), SEASONS + 1, DAYS).head(SEASONS * DAYS)
    days = [(day, int(count)) for day, count in zip(run["date"], run["count"], strict=True)]
    opening = (SEASONS - 1) * DAYS
    total = sum(count for _, count in days[opening:])
    history, season = days[: opening + FIRST_DAY], days[opening + FIRST_DAY : opening + LAST_DAY]
    return River(f"{route}-{number}", route, dict(history), dict(season), round(total * rng.uniform(0.95, 1.05)))


def _with_faults(rng: random.Random, number: int, river: River, kind: str, counts: Counts) -> Batch:
    def perhaps(faults: tuple[str, ...]) -> str | None:
        return rng.choice(faults) if faults and rng.random() < FAULT else None

    return Batch(
        name=f"batch-{number:04}.csv",
        river=river,
        kind=kind,
        counts=counts,
        delay=rng.random(),
        stop=perhaps(STOPS),
        route_fault=perhaps({"inbox": FILE_FAULTS, "feed": FEED_FAULTS}.get(river.route, ())),
        recipients={name: fault for name in RECIPIENTS if (fault := perhaps(RECIPIENT_FAULTS))},
    )


def catches_as_csv(catches: Counts) -> bytes:
    return "".join(["date,fishery,kept\n", *(f"{day},angling,{fish}\n" for day, fish in catches.items())]).encode()


def as_csv(counts: Counts) -> bytes:
    return "".join(["date,count\n", *(f"{day},{count}\n" for day, count in counts.items())]).encode()
