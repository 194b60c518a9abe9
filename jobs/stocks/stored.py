"""Load everything that the store holds about one stock, at one moment. Loading writes nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

from forecasts.core.evidence import Evidence, Neighbour
from jobs.project import Project
from jobs.project.former_ids import rename_hints
from jobs.questions.question import Question
from jobs.questions.register import apply_answers, standing_questions
from jobs.questions.stock_data import StockData
from jobs.questions.stored import ever_asked
from jobs.records.decision import Decision
from jobs.settings import Stock
from jobs.store import counts, decisions, imports, measures, origins, revisions, tables
from jobs.store.database import snapshot
from jobs.store.measures import Recommended


@dataclass(frozen=True, eq=False)
class StoredStock:
    """A stock's stored data, as they were at one moment.

    data                   the settings and tables, with no answers applied
    questions              the questions that still apply, whether open or answered
    ever_asked             all the questions, including any that a correction has closed
    series                 each site and size class that has counts
    unlisted_sites         the sites that have counts but are not in the settings
    annual_follows_counts  whether annual figures were imported after the last counts
    last_in_format_1       the last day of the counts that were stored before questions were asked
    """

    data: StockData
    today: date
    revision: int
    import_ids: list[int]
    questions: Sequence[Question]
    ever_asked: Sequence[Question]
    decisions: Sequence[Decision]
    recommended_measures: Sequence[Recommended]
    series: Sequence[tuple[str, str]]
    unlisted_sites: Sequence[str]
    rename_hints: Sequence[str]
    annual_follows_counts: bool
    last_in_format_1: date | None

    @classmethod
    def load(cls, project: Project, stock: Stock) -> Self:
        db, neighbour = project.db, cls._neighbour(project, stock)
        with snapshot(db):
            import_ids, asked = imports.in_force(db, stock.id), ever_asked(db, stock)
            series, rows = counts.series_in_use(db, stock.id), counts.current(db, stock.id)
            annual, covariates, removals = (
                tables.from_imports(db, kind, import_ids) for kind in ("annual", "covariates", "removals")
            )
            unlisted = sorted({site for site, _ in series} - set(stock.sites))
            evidence = Evidence(
                counts=rows[rows["site"].isin(stock.sites)] if unlisted else rows,
                annual=annual,
                covariates=covariates,
                sites={site.id: site.site for site in stock.sites.values()},
                window=stock.window,
                options=stock.options,
                origins=origins.from_imports(db, import_ids),
                neighbour=neighbour,
            )
            data = StockData(stock, evidence, removals)
            has_measures = any(fishery.measures for fishery in stock.fisheries.values())
            return cls(
                data=data,
                today=project.today(stock),
                revision=revisions.current(db, stock.id),
                import_ids=import_ids,
                questions=standing_questions(data, asked),
                ever_asked=asked,
                decisions=decisions.of_stock(db, stock.id),
                recommended_measures=measures.standing(db, stock.id) if has_measures else [],
                series=[(site, size_class) for site, size_class in series if site in stock.sites],
                unlisted_sites=unlisted,
                rename_hints=list(rename_hints(project, stock)),
                annual_follows_counts=imports.annual_follows_counts(db, stock.id),
                last_in_format_1=imports.last_in_format_1(db, stock.id),
            )

    @classmethod
    def _neighbour(cls, project: Project, stock: Stock) -> Neighbour | None:
        """The stock that run timing is borrowed from, read as it is for its own forecasts."""
        if (other := project.settings.stocks.get(stock.timing_from or "")) is None:
            return None
        stored = cls.load(project, replace(other, timing_from=None))
        return Neighbour(other.name, apply_answers(stored.data, stored.questions, ()).evidence)
