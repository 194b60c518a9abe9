"""Managers' decisions on harvest targets and measures. Rows are only ever added."""

import json
from dataclasses import fields
from datetime import date
from typing import Any

from sqlite_utils import Database

from jobs.records.decision import MEASURE_FIELDS, Decision
from jobs.store import texts
from jobs.store.database import insert

COLUMNS = tuple(column.name for column in fields(Decision))
TARGET_COLUMNS = tuple(name for name in COLUMNS if name not in MEASURE_FIELDS)


def add(db: Database, stock: str, decision: Decision, advice: dict[str, Any]) -> int:
    row = {name: getattr(decision, name) for name in COLUMNS} | {
        "id": None,
        "day": decision.day.isoformat(),
        "risk_summary": decision.risk_summary and texts.dump(decision.risk_summary),
    }
    return insert(db, "decisions", stock=stock, advice=json.dumps(advice), **row)


def of_stock(db: Database, stock: str) -> list[Decision]:
    """Return a stock's decisions, oldest first."""
    rows = db.query(f"SELECT {', '.join(COLUMNS)} FROM decisions WHERE stock = ? ORDER BY id", [stock])
    return [_decision(row) for row in rows]


def _decision(row: dict[str, Any]) -> Decision:
    flags = {name: bool(row[name]) for name in ("closes", "past_limit", "confirmed") if row[name] is not None}
    summary = row["risk_summary"] and texts.load(row["risk_summary"])
    return Decision(**row | flags | {"day": date.fromisoformat(row["day"]), "risk_summary": summary})


def advice_behind(db: Database, decision: Decision) -> dict[str, Any]:
    return json.loads(db.execute("SELECT advice FROM decisions WHERE id = ?", [decision.id]).fetchone()[0])
