"""What the harvest rule would have done in past seasons, beside the fixed pre-season targets."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from forecasts.backtest import Backtest
from forecasts.core.annual import AnnualTable
from forecasts.core.calendar import standard_week, week_of
from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message, NotEnoughData
from forecasts.harvest.advice import Quota
from forecasts.harvest.replay import DecisionDay, Outcome, fish_by_rule, outcomes, with_harvests, with_observed_returns
from jobs.harvest.advice import chosen_risk
from jobs.harvest.risks import forecast_class, quota_risks
from jobs.project import Project
from jobs.questions.question import Question
from jobs.settings import Stock
from jobs.settings.fisheries import Fishery
from jobs.stocks.removals import class_share, deaths_by_fishery, season_quotas
from jobs.stocks.state import StockState

SEASONS = 10  # a judgement: the seasons replayed by default, and those that give the mean run timing
RUNNING = (0.02, 0.95)  # a judgement: decisions are weekly while the mean share of the run is between these
POLICIES = ("rule", "fixed")
COLUMNS = ("season", "size_class", "returns", "policy", "harvest", "forgone", "below_target")


@dataclass(frozen=True)
class ReplayedSeason:
    season: int
    size_class: str
    returns: int
    rule: Outcome
    fixed: Outcome


@dataclass(frozen=True)
class Replay:
    stock: Stock
    risk: float
    seasons: tuple[ReplayedSeason, ...]
    questions: tuple[Question, ...]  # the open ones, which it reads cautiously

    def totals(self) -> list[dict[str, Any]]:
        """A row for each size class and policy."""
        rows = []
        for size_class in dict.fromkeys(season.size_class for season in self.seasons):
            for policy in POLICIES:
                found = [getattr(season, policy) for season in self.seasons if season.size_class == size_class]
                sums = {
                    "harvest": sum(one.harvest for one in found),
                    "forgone": sum(one.forgone for one in found),
                    "seasons_below_target": sum(one.below_target for one in found),
                }
                rows.append({"size_class": size_class, "policy": policy, "seasons": len(found), **sums})
        return rows

    def rows(self) -> list[dict[str, Any]]:
        """A row for each season, size class and policy, as `COLUMNS`."""
        return [
            {"season": one.season, "size_class": one.size_class, "returns": one.returns, "policy": policy}
            | asdict(getattr(one, policy))
            for one in self.seasons
            for policy in POLICIES
        ]

    def document(self) -> dict[str, Any]:
        about = {"stock": self.stock.id, "simulated": self.stock.simulated, "risk": self.risk}
        questions = [question.document() for question in self.questions]
        return {"questions": questions, **about, "totals": self.totals(), "seasons": self.rows()}


def replay(
    project: Project,
    stock: Stock,
    size_class: str = ALL,
    risk: float | None = None,
    from_season: int | None = None,
    fixed: int | None = None,
) -> Replay:
    """By default the latest ten seasons. `fixed` puts one fishery with that target in place of the stock's own."""
    if fixed is not None:
        stock = replace(stock, fisheries={"fixed": Fishery("fixed", "fixed", {size_class: fixed})})
    state = StockState(project, stock)
    state.check_class(size_class)
    risk = chosen_risk(state, risk)
    if not any(size_class in (ALL, name) or name == ALL for one in stock.fisheries.values() for name in one.targets):
        raise InputError(
            Message("There is no harvest target to replay. Add a fishery to the settings, or give a fixed target.")
        )
    if not stock.targets.by_class:
        raise InputError(Message("A replay needs a spawner or egg target. Add one to the settings."))
    returns = _true_returns(state, from_season)
    seasons = [
        one
        for season in sorted(returns)[0 if from_season else -SEASONS :]
        for one in _season(state, season, returns[season], risk)
        if ALL in (size_class, one.size_class) or size_class == one.size_class
    ]
    if not seasons:
        raise NotEnoughData(Message("No past season has both a forecast and known returns. Import earlier seasons."))
    return Replay(stock, risk, tuple(seasons), state.open_questions(state.window.end(seasons[-1].season)))


def _true_returns(state: StockState, from_season: int | None) -> dict[int, dict[str, float]]:
    """By season and size class, for the finished seasons in which every class's returns are known."""
    found: dict[int, dict[str, float]] = {}
    for name in state.served_classes:
        for case in Backtest(state.evidence, name, [state.window.last], from_season):
            if case.returns is not None and _is_finished(state, case.forecast.season):
                found.setdefault(case.forecast.season, {})[name] = case.returns
    whole = {season: fish for season, fish in found.items() if len(fish) == len(state.served_classes)}
    return {season: {ALL: sum(fish.values())} | fish for season, fish in whole.items()}


def _is_finished(state: StockState, season: int) -> bool:
    """A census that stops part-way through its last season would give a part of the run as the truth."""
    if season < state.window.season_of(state.default_day):
        return True
    after = state.window.end(season) + timedelta(1)
    return all(state.forecast(name, after).closed for name in state.served_classes)


def _season(state: StockState, season: int, returns: dict[str, float], risk: float) -> Iterator[ReplayedSeason]:
    weeks = list(_weeks(state, season))
    if not weeks:
        return
    harvest_risks, end = weeks[-1].harvest_risks, state.window.end(season)
    weeks = [week for week in weeks if week.harvest_risks.keys() == harvest_risks.keys()]
    actual = [quota for quota in season_quotas(state, end) if quota.size_class in harvest_risks]
    quotas = [replace(quota, target=quota.preseason, taken=0) for quota in actual]
    lost = {name: _other_removals(state, name, end, fish, actual) for name, fish in returns.items()}
    truth = {
        name: with_observed_returns(one, forecast_class(state, name), returns, lost)
        for name, one in harvest_risks.items()
    }
    by_rule, fixed = (outcomes(fish_by_rule(quotas, days, risk), truth) for days in (weeks, []))
    for name in truth:
        yield ReplayedSeason(season, name, round(returns[forecast_class(state, name)]), by_rule[name], fixed[name])


def _weeks(state: StockState, season: int) -> Iterator[DecisionDay]:
    for day, passed in _decision_days(state, season):
        try:
            actual = season_quotas(state, day)
            harvest_risks = quota_risks(state, actual, day)
        except NotEnoughData:
            continue
        # The replay's fisheries stand in for the real ones, whose catches and decisions are given back.
        given_back = [(quota.size_class, -quota.committed) for quota in actual if quota.size_class in harvest_risks]
        yield DecisionDay(passed, with_harvests(harvest_risks, given_back))


def _decision_days(state: StockState, season: int) -> list[tuple[date, float]]:
    """The ends of standard weeks during the run, each with the share of the run past by then in earlier seasons."""
    window, rows = state.window, state.counted
    start, end = window.start(season), window.end(season)
    ends, fish = rows["end"].to_numpy().astype("datetime64[D]"), rows["count"].to_numpy().clip(0)
    length, shares = (end - start).days + 1, []
    for year in range(season - SEASONS, season):
        days = (ends - np.datetime64(window.start(year))).astype(int)
        inside = (days >= 0) & (days < length)
        if fish[inside].sum():
            shares.append(np.bincount(days[inside], fish[inside], length).cumsum() / fish[inside].sum())
    if not shares:
        return [(start, 0.0)]
    usual = [(start + timedelta(n), float(share)) for n, share in enumerate(np.mean(shares, axis=0)[:-1])]
    weekly = [(day, share) for day, share in usual if day == standard_week(day.year, week_of(day))[1]]
    return [(day, share) for day, share in weekly if RUNNING[0] <= share <= RUNNING[1]] or [(start, 0.0)]


def _other_removals(state: StockState, size_class: str, end: date, returns: float, quotas: Sequence[Quota]) -> float:
    """A season's removals less those under the harvest targets, which are the pre-season ones if none is recorded."""
    forecast = state.forecast(size_class, end)
    by_fishery = deaths_by_fishery(state, end)
    on_record = any(quota.fishery in by_fishery for quota in quotas)
    theirs = sum(class_share(state, forecast, {q.size_class: q.taken if on_record else q.preseason}) for q in quotas)
    recorded = sum(class_share(state, forecast, deaths) for deaths in by_fishery.values())
    spawners = AnnualTable.of(state.evidence.annual).series("spawners", size_class, state.classes)
    if forecast.season in spawners:
        whole = returns - spawners[forecast.season]
    else:
        whole = recorded if by_fishery else class_share(state, forecast, state.stock.expected_removals)
    return max(0.0, whole - theirs, recorded - theirs * on_record)
