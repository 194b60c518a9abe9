"""Harvest advice for one stock, size class and day."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from forecasts.core.evidence import ALL
from forecasts.core.lognormal import cv_of
from forecasts.core.messages import InputError, Message, NotEnoughData, Remedy, RuncastError
from forecasts.harvest.advice import Recommendation
from forecasts.harvest.cap import RemovalCap
from forecasts.harvest.risk import HarvestRisk, candidate_harvests
from jobs.harvest.recommendations import MOST_OF_A_CLASS, Recommendations, recommendations_on, share_killed
from jobs.harvest.risks import forecast_class, harvest_risk_for, taken_as_exact
from jobs.harvest.sentences import held_by_steps, waiting_for
from jobs.stocks.catches import deaths_by_fishery
from jobs.stocks.in_force import fisheries_on
from jobs.stocks.levels import level_forecast, named_level
from jobs.stocks.report import Report, target_not_judged
from jobs.stocks.reporting import make_report
from jobs.stocks.standing import Standing, standing_on
from jobs.stocks.state import StockState
from jobs.text import harvest as words
from jobs.text.forecast import joined
from jobs.text.translation import size_class_label

# Limits on what may be typed.
MOST_FISH = 10**9
RISKS = (0.001, 0.999)


@dataclass(frozen=True)
class Advice:
    """The further harvest that one size class can bear, with each part computed when it is first needed.

    Without a target there is no `harvest_risk` and no figure. While questions are open, the harvest is judged by the
    least favourable of their possible answers.
    """

    state: StockState
    report: Report
    risk: float

    @property
    def size_class(self) -> str:
        return self.report.forecast.size_class

    @property
    def as_of(self) -> date:
        return self.report.forecast.as_of

    @property
    def standing(self) -> Standing:
        return standing_on(self.state, self.as_of)

    @cached_property
    def harvest_risk(self) -> HarvestRisk | None:
        try:
            return harvest_risk_for(self.state, self.size_class, self.as_of)
        except RuncastError as error:
            raise NotEnoughData(target_not_judged(error.message)) from None

    @cached_property
    def _risks(self) -> list[HarvestRisk | None]:
        return self.standing.by_each_reading(lambda state, day: harvest_risk_for(state, self.size_class, day))

    def _least(self, harvest: Callable[[HarvestRisk], int]) -> int | None:
        """The smallest harvest over the possible answers. An answer that gives no forecast supports no harvest."""
        if self.harvest_risk is None:
            return None
        return min(harvest(risk) if risk else 0 for risk in self._risks)

    @cached_property
    def room(self) -> int | None:
        """The further harvest that the forecast leaves room for: the lesser of `within_risk` and `within_cap`."""
        return self.within_risk if self.within_cap is None else min(self.within_risk or 0, self.within_cap)

    @property
    def max_additional_harvest(self) -> int | None:
        """The further harvest that is advised. There is none after the season, or while the advice waits for data."""
        return self.room and (0 if self.standing.has_ended or self.standing.waiting_for else self.room)

    @cached_property
    def within_risk(self) -> int | None:
        return self._least(lambda risk: risk.largest(self.risk))

    @cached_property
    def within_cap(self) -> int | None:
        return self._least(lambda risk: risk.capped(MOST_FISH, self.risk)) if self.cap else None

    @cached_property
    def cap(self) -> RemovalCap | None:
        """The cap on the removal rate that allows the smallest harvest."""
        if self.harvest_risk is None or not (room := self.harvest_risk.room_under_caps(self.risk)):
            return None
        return self.harvest_risk.caps[min(room, key=room.__getitem__)]

    @property
    def binds(self) -> str | None:
        """Which constraint sets the advice: "risk" or "cap"."""
        if self.within_risk is None:
            return None
        return "cap" if self.within_cap is not None and self.within_cap < self.within_risk else "risk"

    @property
    def error_sd(self) -> float:
        """The log SD of the annual figures' error that the advice allows for."""
        return max(target.error_sd for target in self.harvest_risk.targets.values()) if self.harvest_risk else 0.0

    @cached_property
    def max_if_exact(self) -> int | None:
        """The further harvest if the annual figures were exact, or None if they already are."""
        if not self.error_sd:
            return None
        return self._least(
            lambda risk: taken_as_exact(self.state, risk, self.size_class, self.as_of).allowed(self.risk)
        )

    @cached_property
    def max_below_census(self) -> int | None:
        """The further harvest that can be taken below the census, or None if no fishery is there."""
        if self.harvest_risk is None or self.harvest_risk.arriving is None:
            return None
        return self._least(
            lambda risk: min(risk.at(is_below=True).allowed(self.risk), self.max_additional_harvest or 0)
        )

    @cached_property
    def surplus_over_ceiling(self) -> int | None:
        """The further harvest that would bring the median result down into the goal range."""
        state = self.state
        if self.harvest_risk is None or "ceiling" not in self.report.points:
            return None
        level = named_level(state, state.rules_on(self.as_of), "ceiling", self.size_class)
        assert level
        ceiling = level_forecast(state, level, self.as_of, after_removals=True)
        if ceiling.chance() <= 0.5:
            return 0
        return replace(self.harvest_risk, targets={level.size_class: ceiling}).largest(0.5) + 1

    @cached_property
    def risk_without_harvest(self) -> float | None:
        return self.risk_of(0)

    @property
    def status(self) -> str:
        """One of "available", "none", "at_risk" and "no_target"."""
        if self.risk_without_harvest is None:
            return "no_target"
        if self.max_additional_harvest:
            return "available"
        return "at_risk" if self.risk_without_harvest > self.risk else "none"

    @property
    def is_held_back(self) -> bool:
        """Whether another answer to the open questions allows less harvest than the forecast that is shown."""
        return self.harvest_risk is not None and self.room != self.harvest_risk.allowed(self.risk)

    @property
    def risks_the_limit(self) -> bool:
        """Whether the chance of missing the limit reference point is over the accepted risk.

        This can happen if the target is set below the limit reference point.
        """
        limit = self.report.points.get("limit")
        return limit is not None and 1 - limit.chance() > self.risk

    @property
    def settled(self) -> bool:
        """Whether the season is over and its figures are exact, so that a risk may be exactly 0 or 1."""
        return self.report.forecast.closed and not self.error_sd

    @property
    def sentence(self) -> Message:
        if self.max_if_exact in (None, self.room) or self.room != self.max_additional_harvest:
            return joined(self._verdict, *self._about_steps())
        why = Message(
            "This allows for an error of {cv:.0%} (CV) in the annual figures. If they were exact, the advice would be "
            "{n:,} fish.",
            cv=float(cv_of(self.error_sd)),
            n=self.max_if_exact,
        )
        return joined(self._verdict, *self._about_steps(), why)

    def _about_steps(self) -> Iterator[Message]:
        """Explain where agreed steps keep a fishery's recommendation below the further harvest."""
        state, most = self.state, self.max_additional_harvest
        if not most or not any(fishery.steps for fishery in state.stock.fisheries.values()):
            return
        with suppress(RuncastError):  # the fisheries' recommendations need a forecast of every size class
            for advice in self.for_fisheries.fisheries:
                for target in advice.targets:
                    is_these_fish = len(state.classes) < 2 or target.quota.size_class == self.size_class
                    if is_these_fish and (text := held_by_steps(advice.fishery.name, target, most)):
                        yield text

    @property
    def _verdict(self) -> Message:
        most, risk_now = self.room, self.risk_without_harvest
        if most is None or risk_now is None:
            return Message(
                "There is no harvest advice, as no target is set for {fish}. Add one to the settings.",
                fish=size_class_label(self.size_class),
            )
        if self.is_held_back and not most:
            return Message(
                "No further harvest of {fish} is advised while a question is open, because one possible answer would "
                "leave none to spare.",
                fish=size_class_label(self.size_class),
            )
        if self.standing.has_ended and most:
            return words.could_have_been_taken(self.size_class, most)
        if self.standing.has_ended and not (self.settled and risk_now == 1):
            return Message(
                "The season is over, and no more {fish} could safely have been taken.",
                fish=size_class_label(self.size_class),
            )
        if self.standing.waiting_for and most:
            text = Message("No further harvest of {fish} is advised for now.", fish=size_class_label(self.size_class))
            return joined(text, waiting_for(self.standing.waiting_for))
        if self.binds == "cap" and not most:
            sentence = words.no_room_under_cap(self.size_class)
        else:
            plans = (in_force.plan for in_force in fisheries_on(self.state, self.as_of))
            is_fished = any(any(plan.deaths_to_come().values()) for plan in plans)
            sentence = words.harvest_sentence(self.size_class, most, risk_now, self.risk, self.settled, is_fished)
        if self.cap is None:
            return sentence
        return joined(
            sentence, words.which_binds(self.cap.rate(self.risk), self.within_cap or 0, self.within_risk or 0)
        )

    @property
    def notes(self) -> Iterator[Message]:
        """Further sentences, about harvest below the census and about the goal range."""
        most = self.max_additional_harvest
        if most is None or self.standing.has_ended or self.standing.waiting_for:
            return
        if self.max_below_census is not None and self.max_below_census < most:
            yield words.below_the_census(self.size_class, self.max_below_census)
        if self.surplus_over_ceiling:
            yield words.over_the_ceiling(self.size_class, self.surplus_over_ceiling, most)

    def is_over_cap(self, deaths: float) -> bool:
        return self.within_cap is not None and deaths > self.within_cap

    def deaths(self, kept: float, released: float = 0) -> float:
        if not all(math.isfinite(fish) and 0 <= fish <= MOST_FISH for fish in (kept, released)):
            raise InputError(Message("A harvest must be a number of fish from 0 to {most:,}.", most=MOST_FISH))
        return kept + self.state.stock.release_mortality * released

    def risk_of(self, kept: float, released: float = 0) -> float | None:
        """The chance of missing the target after a further harvest."""
        deaths = self.deaths(kept, released)
        return self._worst_risk(deaths) if self.harvest_risk else None

    def _worst_risk(self, deaths: float) -> float:
        return max(risk.risk(deaths) for risk in self._risks if risk)

    @cached_property
    def table(self) -> list[tuple[int, float]]:
        """Candidate harvests, each with its risk."""
        if self.harvest_risk is None:
            return []
        harvests = candidate_harvests(self.room or 0, self.report.forecast.distribution.median)
        return [(harvest, self._worst_risk(harvest)) for harvest in harvests]

    @cached_property
    def by_class(self) -> list["Advice"]:
        """The advice for each size class alone, if this is the advice for `all` on a stock with several classes."""
        if self.size_class != ALL or len(self.state.classes) < 2 or self.harvest_risk is None:
            return []
        return [replace(self, report=make_report(self.state, name, self.as_of)) for name in self.state.classes]

    @property
    def for_fisheries(self) -> Recommendations:
        return recommendations_on(self.state, self.as_of, self.risk)

    @property
    def recommendations(self) -> list[Recommendation]:
        """The recommendation for each harvest target that takes these fish, where the stock has a target for them."""
        judged = (
            target for advice in self.for_fisheries.fisheries for target in advice.targets if target.chance is not None
        )
        return [
            target for target in judged if self.size_class == ALL or target.quota.size_class in (self.size_class, ALL)
        ]

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return (*self.report.warnings, *(_cautions(self, self.harvest_risk) if self.harvest_risk else ()))


def advise(state: StockState, size_class: str = ALL, as_of: date | None = None, risk: float | None = None) -> Advice:
    """The largest further harvest that keeps the chance of missing the stock's target within a risk.

    Parameters
    ----------
    state
        The stock's settings and data.
    size_class
        The fish to be taken. `all` is a harvest that is not sorted by size.
    as_of
        Use the counts up to this day. By default, the stock's default day.
    risk
        The accepted chance of missing the target. By default, the stock's own.
    """
    return Advice(state, make_report(state, size_class, as_of), chosen_risk(state, risk))


def chosen_risk(state: StockState, risk: float | None) -> float:
    if risk is not None and not RISKS[0] <= risk <= RISKS[1]:
        raise InputError(Message("The risk must be a fraction from 0.001 to 0.999, such as 0.25 for 25%."))
    return state.stock.risk if risk is None else risk


def _cautions(advice: Advice, harvest_risk: HarvestRisk) -> Iterator[Message]:
    state, stock, rules = advice.state, advice.state.stock, advice.state.rules_on(advice.as_of)
    if advice.is_held_back:
        yield Message(
            "The advice and its risks assume the less favourable answer to the open questions. The other answer would "
            "allow more harvest."
        ).coded("worse_answer")
    for size_class, more in harvest_risk.deaths(advice.max_additional_harvest or 0).items():
        if more and not advice.cap and (share := share_killed(advice.standing, size_class, more)) > MOST_OF_A_CLASS:
            yield words.most_of_a_class(size_class, more, share)
    if not rules.targets.by_class:
        yield Message("No target is set, so the advice takes the limit reference point as its target.").coded(
            "limit_as_target", "ordinary", Remedy("page", "targets")
        )
    elif advice.max_additional_harvest and advice.risks_the_limit:
        yield Message(
            "This advice protects the target, but not the limit reference point. Even with no further harvest, the "
            "chance of ending below that point is higher than the risk you accept."
        ).coded("limit_at_risk", "grave")
    if rules.protected.on == "returns":
        yield Message(
            "The target is set on returns, which harvest does not change. The advice aims to leave that many fish "
            "after removals, so its chances of meeting the target are lower than the forecast's."
        ).coded("target_on_returns")
    if len(harvest_risk.mix) > 1:
        yield Message(
            "This advice is for a harvest that is not sorted by size, with the same mix of sizes as the run. Its risk "
            "is that of the target most likely to be missed."
        ).coded("unsorted_harvest", "minor")
    elif ALL in harvest_risk.targets and forecast_class(state, ALL) != forecast_class(state, advice.size_class):
        yield Message(
            "The size classes share one target, so the further harvests advised for each cannot be added together."
        ).coded("shared_target")
    elif not state.classes and ALL not in rules.protected.by_class:
        yield Message("The counts are not sorted by size, so only the sum of the targets is protected.").coded(
            "unsorted_counts"
        )
    by_class = [part.removals for target in harvest_risk.targets.values() for part in target.parts.values()]
    if any(removals.below.taken for removals in by_class):
        yield Message(
            "Fish already taken below the census are not in its count, so they are not deducted from it."
        ).coded("taken_below", "minor")
    is_assessed = any(removals.spawners is not None for removals in by_class)
    if not (stock.expected_removals or is_assessed or any(removals.recent_rates for removals in by_class)):
        if any(
            removals.to_date or removals.expected or removals.below.taken or removals.below.expected
            for removals in by_class
        ):
            yield Message(
                "The advice allows only for recorded removals and the fisheries' plans. To allow for other deaths, "
                "set expected_removals."
            ).coded("known_removals_only", "ordinary", Remedy("page", "removals"))
        else:
            yield Message(
                "No removals are known, so the advice assumes that every fish survives to spawn. Import the catches, "
                "or set expected_removals."
            ).coded("no_removals", "ordinary", Remedy("page", "removals"))
    if stock.fisheries:
        for name in sorted(deaths_by_fishery(state, advice.as_of).keys() - stock.fisheries.keys()):
            yield Message(
                "The fishery '{fishery}' is not in the settings. Its removals are deducted from the run, but do not "
                "count toward any harvest target.",
                fishery=name or "-",
            ).coded("unlisted_fishery")
