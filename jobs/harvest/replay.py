"""What the harvest rule would have done in past seasons, beside the fixed pre-season targets."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date, timedelta
from itertools import islice

import numpy as np

from forecasts.backtest import Backtest
from forecasts.core.calendar import standard_week, week_of
from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message, NotEnoughData
from forecasts.core.result import Forecast
from forecasts.core.target import meets
from forecasts.harvest.plan import Quota
from forecasts.harvest.replay import (
    DecisionDay,
    KnownSeason,
    Outcome,
    after_the_season,
    fish_by_rule,
    outcomes,
    with_quotas,
)
from forecasts.harvest.risk import HarvestRisk, Risks, with_harvest
from forecasts.harvest.targets import LAST_SEASONS
from forecasts.harvest.zones import zone_of
from forecasts.phase import has_ended
from jobs.harvest.advice import chosen_risk
from jobs.harvest.document import as_csv
from jobs.harvest.measure_replay import replay_measures
from jobs.harvest.risks import forecast_class, risks_by_class
from jobs.project import Project
from jobs.questions.question import Question
from jobs.records.harvest import ReplayMeasureRecord, ReplayRecord, ReplaySeasonRecord, ReplayTotalRecord
from jobs.records.warning import warning_records
from jobs.settings import Stock
from jobs.settings.fisheries import Fishery
from jobs.stocks.assessed import saved_spawners
from jobs.stocks.catches import class_share, deaths_by_fishery
from jobs.stocks.in_force import season_quotas
from jobs.stocks.levels import level_for, point_forecasts
from jobs.stocks.removals import fisheries_below
from jobs.stocks.reporting import sites_added_on
from jobs.stocks.state import StockState
from jobs.text.translation import size_class_label

SEASONS = 10  # a judgement: how many seasons are replayed by default, and how many give the mean run timing
RUNNING = (0.02, 0.95)  # a judgement: decisions are weekly while the mean share of the run is between these
POLICIES = ("rule", "fixed")
COLUMNS = ("season", "size_class", "returns", "policy", "harvest", "forgone", "below_target")
MEASURE_COLUMNS = ("season", "fishery", "from", "measure", "level_met")
RULE_COLUMNS = ("target", "zone")


@dataclass(frozen=True)
class ReplayedSeason:
    season: int
    size_class: str
    returns: int
    rule: Outcome
    fixed: Outcome
    target: float | None  # the stock's target in that season
    zones: Mapping[str, str | None]  # by policy


@dataclass(frozen=True)
class Replay:
    stock: Stock
    risk: float
    seasons: tuple[ReplayedSeason, ...]
    questions: tuple[Question, ...]  # the open questions, for which the replay assumes the cautious answers
    measures: tuple[ReplayMeasureRecord, ...]
    warnings: tuple[str, ...]

    @property
    def has_zones(self) -> bool:
        return any(season.zones["rule"] for season in self.seasons)

    def as_csv(self, measures: bool = False) -> str:
        """Write the harvests as CSV. Write the measures instead if they are asked for, or if there are no harvests."""
        record = self.record()
        if measures or not self.seasons:
            return as_csv(record, record.measures, MEASURE_COLUMNS)
        return as_csv(record, record.seasons, COLUMNS + RULE_COLUMNS * bool(self.has_zones or self.stock.earlier))

    def totals(self) -> list[ReplayTotalRecord]:
        """A row for each size class and policy."""
        classes = dict.fromkeys(season.size_class for season in self.seasons)
        return [self._total(size_class, policy) for size_class in classes for policy in POLICIES]

    def _total(self, size_class: str, policy: str) -> ReplayTotalRecord:
        by_season = {row.season: row for row in self.rows() if (row.size_class, row.policy) == (size_class, policy)}
        last_five = [row for year, row in by_season.items() if year > max(by_season) - LAST_SEASONS]
        return ReplayTotalRecord(
            size_class=size_class,
            policy=policy,
            seasons=len(by_season),
            harvest=sum(row.harvest for row in by_season.values()),
            forgone=sum(row.forgone for row in by_season.values()),
            seasons_below_target=sum(row.below_target for row in by_season.values()),
            last_five_seasons={"met": sum(not row.below_target for row in last_five), "of": len(last_five)},
        )

    def verdicts(self) -> Iterator[Message]:
        """Yield a sentence for each size class that compares the rule with the fixed harvest targets."""
        for size_class in dict.fromkeys(season.size_class for season in self.seasons):
            rule, fixed = (self._total(size_class, policy) for policy in POLICIES)
            yield Message(
                "Over {n} {n:season|seasons}, following the recommendations would have taken {rule:,} {fish} and "
                "{rule_result}. The fixed harvest targets would have taken {fixed:,} and {fixed_result}.",
                n=rule.seasons,
                fish=size_class_label(size_class),
                rule=rule.harvest,
                fixed=fixed.harvest,
                rule_result=_misses(rule.seasons_below_target),
                fixed_result=_misses(fixed.seasons_below_target),
            )
        if judged := [spell.level_met for spell in self.measures if spell.level_met is not None]:
            yield Message(
                "A measure that depends on the size of the run would have been recommended {n} {n:time|times}. The "
                "run went on to reach the level needed in {met} of those cases.",
                n=len(judged),
                met=sum(judged) or Message("none"),
            )

    def rows(self) -> list[ReplaySeasonRecord]:
        """A row for each season, size class and policy."""
        return [
            ReplaySeasonRecord(
                season=result.season,
                size_class=result.size_class,
                returns=result.returns,
                policy=policy,
                **asdict(getattr(result, policy)),
                target=result.target,
                zone=result.zones[policy],
            )
            for result in self.seasons
            for policy in POLICIES
        ]

    def record(self) -> ReplayRecord:
        return ReplayRecord(
            questions=[question.record() for question in self.questions],
            stock=self.stock.id,
            simulated=self.stock.simulated,
            risk=self.risk,
            totals=self.totals(),
            seasons=self.rows(),
            measures=self.measures,
            warnings=self.warnings,
            warning_details=warning_records(self.warnings),
        )


def _misses(seasons: int) -> Message:
    if not seasons:
        return Message("always met the target")
    return Message("missed the target in {n} {n:season|seasons}", n=seasons)


def replay(
    project: Project,
    stock: Stock,
    size_class: str = ALL,
    risk: float | None = None,
    from_season: int | None = None,
    fixed: int | None = None,
    on_progress: Callable[[int, int], None] = lambda done, seasons: None,
) -> Replay:
    """Replay past seasons under the harvest rule and under fixed harvest targets. The default is the latest ten.

    `fixed` replaces the stock's fisheries with one that has this harvest target. `on_progress` is called before each
    season, with the number done and the total.
    """
    if fixed is not None:
        others = {
            name: replace(fishery, targets={}, steps=(), measures=()) for name, fishery in stock.fisheries.items()
        }
        stock = replace(stock, fisheries=others | {"fixed": Fishery("fixed", "fixed", {size_class: fixed})})
    state = StockState.load(project, stock).for_past_days
    state.check_class(size_class)
    risk, fisheries = chosen_risk(state, risk), stock.fisheries.values()
    has_measures = any(fishery.measures for fishery in fisheries)
    if not has_measures and not any(_concerns(size_class, name) for fishery in fisheries for name in fishery.targets):
        raise InputError(
            Message(
                "There is no harvest target to replay. Add a fishery to the settings, or give a fixed harvest target."
            )
        )
    if not has_measures and not stock.rules.protected.by_class:
        raise InputError(Message("A replay needs a spawner or egg target. Add one to the settings."))
    returns, by_targets = _true_returns(state, from_season), _without_measures(state)
    seasons: list[ReplayedSeason] = []
    spells: list[ReplayMeasureRecord] = []
    for done, season in enumerate(returns):
        on_progress(done, len(returns))
        days = decision_days(state, season)
        replayed = _season(by_targets, days, returns[season], risk)
        seasons += (result for result in replayed if _concerns(size_class, result.size_class))
        spells += replay_measures(state, [day for day, _ in days], risk)
    if not seasons and not spells:
        raise NotEnoughData(Message("No past season has both a forecast and known returns. Import earlier seasons."))
    last_day = state.window.end(max([result.season for result in seasons] + [spell.season for spell in spells]))
    return Replay(
        stock, risk, tuple(seasons), state.open_questions(last_day), tuple(spells), sites_added_on(state, last_day)
    )


def _without_measures(state: StockState) -> StockState:
    """The stock without its measures and warm-water rules, so that harvest targets can be replayed alone."""
    data = state.stored.data
    fisheries = {name: replace(fishery, measures=(), warm_water=None) for name, fishery in data.stock.fisheries.items()}
    data = replace(data, stock=replace(data.stock, fisheries=fisheries))
    return StockState(replace(state.stored, data=data), forecaster=state.forecaster)


def _concerns(asked_about: str, size_class: str) -> bool:
    return ALL in (asked_about, size_class) or asked_about == size_class


def _true_returns(state: StockState, from_season: int | None) -> dict[int, dict[str, float]]:
    """The returns by season and size class, for the finished seasons in which every class's returns are known."""
    classes = state.served_classes
    known = {name: Backtest(state.evidence, name, [state.window.last], from_season).returns for name in classes}
    latest_first = sorted(set.intersection(*map(set, known.values())), reverse=True)
    seasons = islice((year for year in latest_first if _can_be_replayed(state, year)), None if from_season else SEASONS)
    returns = {season: {name: known[name][season] for name in classes} for season in sorted(seasons)}
    return {season: {ALL: sum(fish.values())} | fish for season, fish in returns.items()}


def _can_be_replayed(state: StockState, season: int) -> bool:
    """Whether a season has a forecast and is finished. A count that stops part-way would understate the run."""
    end = state.window.end(season)
    is_past = season < state.window.season_of(state.last_day_with_data)
    day = end if is_past else state.season_on(end).assessed_from or end + timedelta(1)
    try:
        for name in state.classes or state.served_classes:
            state.forecast(name, decision_days(state, season)[-1][0])
        forecasts = [state.forecast(name, day) for name in state.served_classes]
    except NotEnoughData:
        return False
    return is_past or all(forecast.closed for forecast in forecasts)


def _season(
    state: StockState, days: Sequence[tuple[date, float]], returns: dict[str, float], risk: float
) -> Iterator[ReplayedSeason]:
    weeks = dict(_weeks(state, days))
    if not weeks:
        return
    last_day, season = max(weeks), state.window.season_of(max(weeks))
    harvest_risks, end = weeks[last_day].harvest_risks, state.window.end(season)
    alike = [week for week in weeks.values() if week.harvest_risks.keys() == harvest_risks.keys()]
    actual = [quota for quota in season_quotas(state, end) if quota.size_class in harvest_risks]
    if not actual:
        return
    quotas = [replace(quota, target=quota.preseason, taken=0, unreported=0, is_closed=False) for quota in actual]
    known = _known_season(state, end, returns, actual)
    truth = {
        name: known.harvest_risk(forecast_risk, forecast_class(state, name))
        for name, forecast_risk in harvest_risks.items()
    }
    ended = {"rule": fish_by_rule(quotas, alike, risk), "fixed": fish_by_rule(quotas, [], risk)}
    by_rule, fixed = (outcomes(ended[policy], truth) for policy in POLICIES)
    for name in truth:
        size_class, target = forecast_class(state, name), level_for(state, state.rules_on(end).protected, name)
        zones = {
            policy: _zone(state, size_class, last_day, known, after_the_season(ended[policy], truth)[name])
            for policy in POLICIES
        }
        yield ReplayedSeason(
            season,
            name,
            round(returns[size_class]),
            by_rule[name],
            fixed[name],
            target.figure if target else None,
            zones,
        )


def _zone(state: StockState, size_class: str, day: date, known: KnownSeason, after: HarvestRisk) -> str | None:
    met = {}
    for name, point in point_forecasts(state, size_class, day).items():
        is_fished = point.unit != "returns"
        result = after.result(known.target(point)).median if is_fished else known.returns[point.size_class]
        met[name] = meets(result, point.level)
    return zone_of(met.get("limit"), met.get("upper")) if met.keys() - {"ceiling"} else None


def _weeks(state: StockState, days: Sequence[tuple[date, float]]) -> Iterator[tuple[date, DecisionDay]]:
    for day, passed in days:
        try:
            actual = season_quotas(state, day)
            harvest_risks: Risks = risks_by_class(state, [quota.size_class for quota in actual], day)
        except NotEnoughData:
            continue
        # The replay's fisheries stand in for the real ones, so the real catches and decisions are undone.
        actual = [quota for quota in actual if quota.size_class in harvest_risks]
        harvest_risks = with_quotas(harvest_risks, actual, sign=-1)
        for quota in actual if not _is_on_record(state, day, actual) else ():
            if quota.is_below and state.forecast(forecast_class(state, quota.size_class), day).is_census_run:
                harvest_risks = with_harvest(harvest_risks, quota.size_class, -passed * quota.preseason)
        yield day, DecisionDay(passed, harvest_risks)


def _is_on_record(state: StockState, day: date, quotas: Sequence[Quota]) -> bool:
    """Whether these fisheries reported any catch that season.

    If they did not, they are assumed to have taken their pre-season harvest targets.
    """
    recorded = deaths_by_fishery(state, state.window.end(state.window.season_of(day)))
    return any(quota.fishery in recorded for quota in quotas)


def decision_days(state: StockState, season: int) -> list[tuple[date, float]]:
    """The ends of standard weeks during the run, each with the share of the run past by then in earlier seasons."""
    upstream = [site.id for site in state.stock.sites.values() if site.upstream_of]
    window, rows = state.window, state.counted[~state.counted["site"].isin(upstream)]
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
    weekly = [(day, share) for day, share in weekly if not has_ended(state.phase(day))]
    return [(day, share) for day, share in weekly if RUNNING[0] <= share <= RUNNING[1]] or [(start, 0.0)]


def _known_season(state: StockState, end: date, returns: dict[str, float], quotas: Sequence[Quota]) -> KnownSeason:
    """Rebuild a season as it would have been without the quotas' catch.

    If the run is defined by the census, the quotas' catch below the census is added back to the run.
    """
    by_fishery, is_on_record = deaths_by_fishery(state, end), _is_on_record(state, end, quotas)
    run, lost, others_below = {}, {}, {}
    for name, fish in returns.items():
        forecast = state.forecast(name, end)
        below = fisheries_below(state) if forecast.is_census_run else set()
        theirs, theirs_below = _above_and_below(
            [(q.fishery, {q.size_class: q.taken if is_on_record else q.preseason}) for q in quotas],
            state,
            forecast,
            below,
        )
        recorded, recorded_below = _above_and_below(by_fishery.items(), state, forecast, below)
        if (spawners := saved_spawners(state, forecast)) is not None:
            fish = max(fish, spawners)  # an assessment may find more than were counted
            whole = fish - spawners
        else:
            whole = (
                recorded if by_fishery else class_share(state, forecast, state.stock.expected_removals) - theirs_below
            )
        run[name] = fish + theirs_below
        lost[name] = max(0.0, whole - theirs, recorded - theirs * is_on_record)
        others_below[name] = recorded_below - theirs_below * is_on_record
    lost[ALL] -= sum(max(lost[name] - run[name], 0) for name in state.classes)  # no class loses more than it had
    return KnownSeason(run, lost, others_below)


def _above_and_below(
    deaths: Iterable[tuple[str, Mapping[str, float]]], state: StockState, forecast: Forecast, below: set[str]
) -> tuple[float, float]:
    """Total these fisheries' deaths of the forecast's size class, above the census and below it."""
    shares = [(fishery in below, class_share(state, forecast, fish)) for fishery, fish in deaths]
    return sum(fish for is_below, fish in shares if not is_below), sum(fish for is_below, fish in shares if is_below)
