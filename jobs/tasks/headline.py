"""The sentences above the overview. Each sums up one of its columns for all of a region's rivers."""

from collections import Counter
from collections.abc import Sequence

from forecasts.core.messages import Message
from jobs.tasks.overview import RiverOverview
from jobs.text.forecast import LIKELY, verdict
from jobs.text.settings import joined
from jobs.text.summary import ForecastSummary


def on_targets(rivers: Sequence[RiverOverview]) -> list[Message]:
    """Say how many rivers are likely, uncertain and unlikely to meet their target this season."""
    judged = [lead for lead in _leads(rivers) if lead.target]
    over = Counter(verdict(lead)[0] for lead in judged if lead.is_settled)
    running = Counter(verdict(lead)[0] for lead in judged if not lead.is_settled)
    sentences = []
    if running:
        verdicts = _listed(
            Message("{n:,} {n:is|are} likely to meet it", n=running["good"]),
            Message("{n:,} {n:is|are} uncertain", n=running["open"]),
            Message("{n:,} {n:is|are} unlikely to meet it", n=running["bad"]),
        )
        sentences.append(
            Message("Of {n:,} {n:river|rivers} with a target, {verdicts}.", n=running.total(), verdicts=verdicts)
        )
    if over:
        results = _listed(
            Message("{n:,} met the target", n=over["good"]), Message("{n:,} missed the target", n=over["bad"])
        )
        sentences.append(
            Message("Of {n:,} {n:river|rivers} whose season is over, {results}.", n=over.total(), results=results)
        )
    return sentences


def on_the_others(rivers: Sequence[RiverOverview]) -> list[Message]:
    """Count the rivers that are not judged against a target, and those likely to meet their reference points."""
    leads = _leads(rivers)
    others = _listed(
        Message("{n:,} with no target", n=sum(not lead.target for lead in leads)),
        Message("{n:,} with a past season only", n=sum(river.stale for river in rivers)),
        Message("{n:,} with no forecast", n=sum(not river.classes for river in rivers)),
    )
    sentences = [Message("Rivers not judged against a target: {listed}.", listed=others)] if others else []
    for name in ("limit", "upper"):
        if chances := [lead.points[name].chance for lead in leads if name in lead.points]:
            figures = {"likely": sum(chance >= LIKELY for chance in chances), "n": len(chances)}
            sentences.append(
                Message("Rivers likely to meet their limit reference point: {likely:,} of {n:,}.", **figures)
                if name == "limit"
                else Message("Rivers likely to meet their upper stock reference: {likely:,} of {n:,}.", **figures)
            )
    return sentences


def on_five_year_means(rivers: Sequence[RiverOverview]) -> list[Message]:
    """Say how many rivers' whole runs are likely to end below their five-year mean, with or without a target."""
    means = [river.whole_run.five_year_mean for river in rivers if river.whole_run and not river.stale]
    if not (chances := [mean.chance for mean in means if mean]):
        return []
    below, n = sum(chance < 0.5 for chance in chances), len(chances)
    return [
        Message(
            "Rivers whose whole run is more likely than not to end below its five-year mean: {below:,} of {n:,} "
            "({share:.0%}).",
            below=below,
            n=n,
            share=below / n,
        )
    ]


def _listed(*parts: Message) -> str:
    """Join the parts as "a, b and c", leaving out any that counts no rivers."""
    kept = [part for part in parts if part.values["n"]]
    if len(kept) < 2:
        return kept[0] if kept else ""
    return Message("{first} and {second}", first=joined(kept[:-1]), second=kept[-1])


def _leads(rivers: Sequence[RiverOverview]) -> list[ForecastSummary]:
    return [river.classes[0] for river in rivers if river.classes and not river.stale]
