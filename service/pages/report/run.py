"""The run's timing, its early share, and the camps' catch per rod day."""

from collections.abc import Iterator, Mapping
from functools import partial

from forecasts.core.calendar import MonthDay
from forecasts.core.messages import Message
from forecasts.passage import Passage
from jobs.stocks.catches import catch_per_rod_day
from jobs.stocks.state import StockState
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


def rod_day_rows(state: StockState) -> Iterator[YearRow]:
    camps = {site.id: site.name for site in state.stock.sites.values() if site.kind == "camp"}
    for name in state.classes or state.served_classes:
        group = labels.size_choice(name)
        found = {camp: rates for camp in camps if (rates := catch_per_rod_day(state, [camp], name))}
        yield from (YearRow(group, camps[camp], rates, _rate) for camp, rates in found.items())
        if len(found) > 1:
            yield YearRow(group, Message("All camps"), catch_per_rod_day(state, found, name), _rate)


def _rate(fish: float) -> str:
    return Message("{n:,.2f}", n=fish)
