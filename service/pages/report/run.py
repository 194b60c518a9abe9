"""The run's timing, its early share, its wild and hatchery fish, and the camps' catch per rod day."""

from collections.abc import Iterator, Mapping
from datetime import date
from functools import partial

from forecasts.core.calendar import MonthDay, in_year
from forecasts.core.messages import Message
from forecasts.origin import HATCHERY, WILD, Origins
from forecasts.passage import Passage
from jobs.stocks.catches import catch_per_rod_day
from jobs.stocks.state import StockState
from service.pages.charts.plot import short_day
from service.pages.charts.timing import QUARTILES, day_text
from service.pages.display import formats, labels
from service.pages.report.years import YearRow


def timing_rows(passages: Mapping[str, Passage]) -> Iterator[YearRow]:
    for name, passage in passages.items():
        for share in QUARTILES:
            label, show = Message("{share} passed", share=formats.share(share)), partial(day_text, passage)
            yield YearRow(labels.size_choice(name), label, passage.days_of(share), show, passage.estimated)


def early_run_rows(passages: Mapping[str, Passage], last_day: MonthDay) -> Iterator[YearRow]:
    for name, passage in passages.items():
        yield YearRow("", labels.size_choice(name), passage.shares_by(last_day), formats.share, passage.estimated)


def origin_rows(state: StockState, day: date, unfinished: int | None) -> Iterator[YearRow]:
    """Rows for each size class's wild share, and for each origin's run timing in the finished seasons."""
    recorded = set(state.evidence.origins["size_class"])
    for name in state.served_classes:
        origins = Origins.of(state.evidence, name, state.window, day)
        if origins is None or (name not in recorded and name != state.served_classes[-1]):
            continue
        group, sampled = labels.size_choice(name), origins.fish.sum(axis=(1, 2)).tolist()
        yield YearRow(group, Message("Fish of known origin"), dict(zip(origins.seasons.tolist(), sampled, strict=True)))
        yield YearRow(group, Message("Wild share"), origins.shares(), formats.share)
        for origin, fish in ((WILD, Message("Wild")), (HATCHERY, Message("Hatchery"))):
            for share in QUARTILES:
                days = {year: day for year, day in origins.days_of(share, origin).items() if year != unfinished}
                passed = Message("{share} passed", share=formats.share(share))
                yield YearRow(
                    group, Message("{first}, {second}", first=fish, second=passed), days, partial(_day, origins)
                )


def _day(origins: Origins, day: float) -> str:
    return short_day(in_year(2001, origins.month_day(day)))


def rod_day_rows(state: StockState) -> Iterator[YearRow]:
    camps = {site.id: site.name for site in state.stock.sites.values() if site.kind == "camp"}
    for name in state.classes or state.served_classes:
        group = labels.size_choice(name)
        by_camp = {camp: rates for camp in camps if (rates := catch_per_rod_day(state, [camp], name))}
        yield from (YearRow(group, camps[camp], rates, _rate) for camp, rates in by_camp.items())
        if len(by_camp) > 1:
            yield YearRow(group, Message("All camps"), catch_per_rod_day(state, by_camp, name), _rate)


def _rate(fish: float) -> str:
    return Message("{n:,.2f}", n=fish)
