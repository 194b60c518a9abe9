"""Managers' decisions on harvest targets and measures. Rows are only ever added."""

import json
from dataclasses import dataclass, fields
from datetime import date
from typing import Any

from sqlite_utils import Database

from forecasts.core.messages import Message
from jobs.store import texts
from jobs.store.database import insert


@dataclass(frozen=True, kw_only=True)
class Decision:
    """`outcome` is "adopted" or "declined" for a recommendation, and "set" for a manager's own choice.

    One on a measure has the `MEASURE_COLUMNS`, and no size class or figures. `closes` marks a cut down to what is
    already taken. That and the fields on its risk are None in a decision from format 1.
    """

    id: int
    season: int
    day: date
    fishery: str
    size_class: str | None = None
    previous: int | None = None
    target: int | None = None
    action: str | None
    recommended: int | None = None
    outcome: str
    actor: str
    at: str
    reason: str
    forecast_id: int
    closes: bool | None = None
    risk_with_decision: float | None = None
    risk_limit: float | None = None
    past_limit: bool | None = None
    confirmed: bool | None = None
    risk_summary: Message | None = None
    previous_measure: str | None = None
    measure: str | None = None
    recommended_measure: str | None = None

    @property
    def is_on_measure(self) -> bool:
        return self.target is None

    @property
    def is_change(self) -> bool:
        return (self.previous, self.previous_measure) != (self.target, self.measure)

    def document(self) -> dict[str, Any]:
        columns = COLUMNS if self.is_on_measure else TARGET_COLUMNS
        return {name: getattr(self, name) for name in columns} | {"day": self.day.isoformat()}


COLUMNS = tuple(column.name for column in fields(Decision))
MEASURE_COLUMNS = ("previous_measure", "measure", "recommended_measure")
TARGET_COLUMNS = tuple(name for name in COLUMNS if name not in MEASURE_COLUMNS)


def add(db: Database, stock: str, decision: Decision, advice: dict[str, Any]) -> int:
    row = decision.document() | {
        "id": None,
        "risk_summary": decision.risk_summary and texts.dump(decision.risk_summary),
    }
    return insert(db, "decisions", stock=stock, advice=json.dumps(advice), **row)


def of_stock(db: Database, stock: str) -> list[Decision]:
    """Oldest first."""
    rows = db.query(f"SELECT {', '.join(COLUMNS)} FROM decisions WHERE stock = ? ORDER BY id", [stock])
    return [_decision(row) for row in rows]


def _decision(row: dict[str, Any]) -> Decision:
    flags = {name: bool(row[name]) for name in ("closes", "past_limit", "confirmed") if row[name] is not None}
    summary = row["risk_summary"] and texts.load(row["risk_summary"])
    return Decision(**row | flags | {"day": date.fromisoformat(row["day"]), "risk_summary": summary})


def advice_behind(db: Database, decision: Decision) -> dict[str, Any]:
    return json.loads(db.execute("SELECT advice FROM decisions WHERE id = ?", [decision.id]).fetchone()[0])
