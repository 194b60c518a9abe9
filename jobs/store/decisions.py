"""Managers' decisions on harvest targets. Rows are only ever added."""

import json
from dataclasses import asdict, dataclass, fields
from datetime import date
from typing import Any

from sqlite_utils import Database

from jobs.store.database import insert


@dataclass(frozen=True)
class Decision:
    """`outcome` is "adopted" or "declined" for a recommendation, and "set" for a manager's own figure."""

    id: int
    season: int
    day: date
    fishery: str
    size_class: str
    previous: int
    target: int
    action: str | None
    recommended: int | None
    outcome: str
    actor: str
    at: str
    reason: str
    forecast_id: int

    def document(self) -> dict[str, Any]:
        return asdict(self) | {"day": self.day.isoformat()}


COLUMNS = tuple(column.name for column in fields(Decision))


def add(db: Database, stock: str, decision: Decision, advice: dict[str, Any]) -> int:
    return insert(db, "decisions", stock=stock, advice=json.dumps(advice), **decision.document() | {"id": None})


def of_stock(db: Database, stock: str) -> list[Decision]:
    """Oldest first."""
    rows = db.query(f"SELECT {', '.join(COLUMNS)} FROM decisions WHERE stock = ? ORDER BY id", [stock])
    return [Decision(**row | {"day": date.fromisoformat(row["day"])}) for row in rows]


def advice_behind(db: Database, decision: Decision) -> dict[str, Any]:
    return json.loads(db.execute("SELECT advice FROM decisions WHERE id = ?", [decision.id]).fetchone()[0])
