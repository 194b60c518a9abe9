"""The part of a stock that the answer to a question can change."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from forecasts.core.evidence import REMOVAL_COLUMNS, Evidence, empty

if TYPE_CHECKING:
    from jobs.settings import Stock


@dataclass(frozen=True, eq=False)
class StockData:
    """A stock's settings, the evidence for its forecast, and its table of removals."""

    stock: "Stock"
    evidence: Evidence
    removals: pd.DataFrame = field(default_factory=lambda: empty(REMOVAL_COLUMNS))

    def with_evidence(self, **changes: Any) -> Self:
        return replace(self, evidence=replace(self.evidence, **changes))
