"""A stock's report for one size class and day: its account of the run, its target and its warnings.

This module does not depend on the settings or the store, so that a forecast from a single file starts quickly.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from forecasts.core.lognormal import cv_of
from forecasts.core.messages import InputError, Message, NotEnoughData, Remedy
from forecasts.core.result import Forecast
from forecasts.harvest.targets import JudgedSeason, TargetForecast
from jobs.questions.question import Question
from jobs.stocks.account import Account
from jobs.stocks.change import ForecastChange
from jobs.text.forecast import SIMULATED, sites_added
from jobs.text.translation import size_class_label


@dataclass(frozen=True)
class Report:
    stock: str
    simulated: bool
    account: Account
    target: TargetForecast | None  # None without a target
    warnings: tuple[str, ...]
    questions: tuple[Question, ...] = ()  # the open questions that affect the forecast
    site_names: Mapping[str, str] = field(default_factory=dict)  # by id
    sites_added: tuple[str, ...] = ()  # the warning that says which census sites are added, if any are
    points: Mapping[str, TargetForecast] = field(default_factory=dict)  # any of "limit", "upper" and "ceiling"
    last_seasons: Mapping[str, Sequence[JudgedSeason]] = field(default_factory=dict)  # by "target" or point
    change: ForecastChange | None = None  # since last week, where that has been worked out

    @property
    def forecast(self) -> Forecast:
        return self.account.forecast

    @property
    def levels(self) -> dict[str, TargetForecast]:
        return {**({"target": self.target} if self.target else {}), **self.points}


def assemble_report(
    stock: str,
    simulated: bool,
    account: Account,
    find_target: Callable[[], TargetForecast | None],
    data_warnings: Iterable[str],
    questions: Iterable[Question],
    site_names: Mapping[str, str],
    census_sites: Collection[str],
) -> Report:
    """Assemble a report, whether from the store or from one file. A target that cannot be judged becomes a warning."""
    forecast = account.forecast
    warnings = [*([SIMULATED] if simulated else []), *data_warnings, *forecast.warnings]
    census = [site_names[site] for site in forecast.site_counts if site in census_sites]
    added = (sites_added(census),) if len(census) > 1 else ()
    warnings += added
    try:
        target = find_target()
    except (NotEnoughData, InputError) as error:
        target = None
        warnings.append(target_not_judged(error.message))
    if target and any(part.removals.recent_rates for part in target.parts.values()):
        warnings.append(
            Message(
                "Removals are assumed to take the same share of the run as in recent seasons, unless the known "
                "removals are higher. To use this season's own figure, set expected_removals."
            ).coded("usual_removals", "ordinary", Remedy("page", "removals"))
        )
    warnings += about_wild_fish(target) if target else []
    warnings += about_the_error([target] if target else [])
    return Report(stock, simulated, account, target, tuple(warnings), tuple(questions), site_names, added)


def target_not_judged(reason: str) -> Message:
    text = Message("The chance of meeting the target cannot be worked out. {reason}", reason=reason)
    return text.coded("target_not_judged", "grave", Remedy("page", "targets"))


def about_wild_fish(target: TargetForecast) -> list[Message]:
    """Warnings that give each size class's wild share, if the target is for wild fish."""
    messages = []
    for name, part in target.parts.items():
        if part.wild:
            low, middle, high = part.wild.interval
            basis = Message(
                "That share comes from earlier seasons, because no origins have been recorded yet this season."
            )
            if part.wild.sampled:
                basis = Message("This season, the origin of {n:,.0f} fish is known.", n=part.wild.sampled)
            message = Message(
                "The target is for wild fish only. They are about {share:.0%} of the {fish}. {basis}"
                if round(low, 2) == round(high, 2)
                else "The target is for wild fish only. They are about {share:.0%} of the {fish} (80% range: "
                "{low:.0%} to {high:.0%}). {basis}",
                share=middle,
                fish=size_class_label(name),
                low=low,
                high=high,
                basis=basis,
            )
            messages.append(message.coded("wild_share"))
    return messages


def about_the_error(levels: Iterable[TargetForecast]) -> list[Message]:
    """A warning that the annual figures' error makes the chances less certain than the forecast's range suggests."""
    if not (error_sd := max((level.error_sd for level in levels), default=0)):
        return []
    return [
        Message(
            "The annual figures have an error of {cv:.0%} (CV), which more counts cannot reduce. The chances of "
            "meeting the target and the reference points allow for this error. The range of the run, and the "
            "comparisons with past years, do not.",
            cv=float(cv_of(error_sd)),
        ).coded("annual_error")
    ]
