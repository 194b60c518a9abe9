"""The returns by each method that was saved, beside the census count. The stock itself uses the latest saved."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from sqlite_utils import Database

from forecasts.core.annual import AnnualTable
from forecasts.core.messages import Message
from forecasts.passage import Passage
from jobs.questions.kinds.suspect_figure import without_doubted
from jobs.stocks.state import StockState
from jobs.store import imports, tables
from service.pages.display import labels
from service.pages.report.years import YearRow


def method_rows(db: Database, state: StockState, passages: Mapping[str, Passage]) -> Iterator[YearRow]:
    """A row for each method, in each size class that has returns by two or more. Uploaded files count as one method."""
    by_method = defaultdict(list)
    for import_id, method in imports.annual_methods(db, state.stock.id):
        by_method[labels.of(labels.METHODS, method) if method else Message("uploaded figures")].append(import_id)
    saved = {
        method: AnnualTable.of(without_doubted(tables.from_imports(db, "annual", ids), state.questions))
        for method, ids in by_method.items()
    }
    for name in state.served_classes:
        group, passage = labels.size_choice(name), passages.get(name)
        returns_by_method = {method: annual.series("returns", name, state.classes) for method, annual in saved.items()}
        rows = [YearRow(group, method, returns) for method, returns in returns_by_method.items() if returns]
        if passage and passage.is_census:
            rows.append(YearRow(group, Message("census, as counted"), passage.counted))
        if len(rows) > 1:
            yield from rows
