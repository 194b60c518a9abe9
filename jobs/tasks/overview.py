"""How each river stands today, for the overview page and `runcast status`."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date

from sqlite_utils import Database

from forecasts.core.evidence import ALL
from forecasts.core.messages import RuncastError
from jobs.settings import Stock
from jobs.stocks.change import WEEK
from jobs.stocks.document import forecast_summary
from jobs.stocks.reporting import make_report
from jobs.stocks.since_last_week import with_change
from jobs.stocks.state import StockState
from jobs.tasks.to_do import ToDo, needs_doing
from jobs.text.forecast import SIMULATED
from jobs.text.summary import ForecastSummary


@dataclass(frozen=True)
class RiverOverview:
    """One river's row in the overview.

    classes       the forecasts of the size classes that are judged, the least likely to meet its target first. The
                  first has `since_last_week`, unless the river is silent
    whole_run     the forecast for all sizes together
    week_before   the forecast that the first class is compared with
    warnings      the first class's warnings
    stale         whether the forecast is for a past season
    reason        why there is no forecast, where there is none
    provisional   whether the figures come from the last issued forecasts, and not from today's data
    """

    stock: Stock
    today: date
    classes: tuple[ForecastSummary, ...] = ()
    whole_run: ForecastSummary | None = None
    week_before: ForecastSummary | None = None
    last_count: date | None = None
    to_do: ToDo = field(default_factory=ToDo)
    warnings: tuple[str, ...] = ()
    stale: bool = False
    reason: str = ""
    provisional: bool = False

    @property
    def is_silent(self) -> bool:
        """Whether there has been no count for over a week, or every site is overdue.

        The forecast's last change is then too old to report.
        """
        if self.last_count is None:
            return False
        return self.today - self.last_count > WEEK or len(self.to_do.silent_sites) == len(self.stock.sites)

    def rank(self) -> tuple[int, float, str]:
        """A sort key: worst first, then rivers with no target, with a past season only, and with no forecast."""
        if not self.classes:
            return 3, 0, self.stock.name
        lead = self.classes[0]
        if lead.chance is None:
            return 2 if self.stale else 1, lead.five_year_mean.chance if lead.five_year_mean else 1, self.stock.name
        return 2 if self.stale else 0, lead.chance, self.stock.name


def river_overview(db: Database, state: StockState) -> RiverOverview:
    river = RiverOverview(state.stock, state.today, last_count=state.last_count, to_do=needs_doing(state))
    judged, reports, reasons = judged_classes(state.stock, state.served_classes), {}, {}
    for name in dict.fromkeys([*judged, state.served_classes[-1]]):
        try:
            reports[name] = make_report(state, name)
        except RuncastError as error:
            reasons[name] = error.message
    summaries = {name: forecast_summary(report) for name, report in reports.items()}
    if not (classes := worst_first(map(summaries.get, judged))):
        return replace(river, reason=reasons[judged[0]])
    lead = reports[classes[0].size_class]
    if not river.is_silent:
        lead = with_change(db, state, lead)
    return replace(
        river,
        classes=(forecast_summary(lead), *classes[1:]),
        whole_run=summaries.get(state.served_classes[-1]),
        week_before=lead.change.earlier if lead.change else None,
        warnings=tuple(text for text in lead.warnings if text != SIMULATED),
        stale=lead.account.is_past and not state.stock.simulated,
    )


def judged_classes(stock: Stock, served: tuple[str, ...]) -> tuple[str, ...]:
    """Return the size classes that have a target, or else a reference point. With neither, return the whole run."""
    return (
        tuple(name for name in served if name in (stock.targets.by_class or stock.rules.size_classes))
        or served[-1:]
        or (ALL,)
    )


def worst_first(summaries: Iterable[ForecastSummary | None]) -> list[ForecastSummary]:
    return sorted(filter(None, summaries), key=lambda summary: 2 if summary.chance is None else summary.chance)
