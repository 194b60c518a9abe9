"""Access tokens. Only a hash is stored; a token is 256 random bits, so a fast hash is enough."""

import hashlib
import json
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlite_utils import Database

from forecasts.core.messages import InputError
from jobs.store.database import insert, stamp, writing

ROLES = ("reader", "field", "manager")  # each may do all that the one before it may


@dataclass(frozen=True)
class Holder:
    id: str  # the token's hash. Unlike a row's number, it can never come to mean another token
    name: str
    role: str
    stocks: tuple[str, ...]  # empty for all stocks

    def may(self, role: str, stock: str | None = None) -> bool:
        in_reach = stock is None or not self.stocks or stock in self.stocks
        return in_reach and ROLES.index(self.role) >= ROLES.index(role)


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def create(db: Database, name: str, role: str, stocks: Sequence[str], now: datetime) -> str:
    if not name.strip():
        raise InputError("A token needs a name, such as that of the person or crew who will hold it.")
    token = "rc_" + secrets.token_urlsafe(32)
    with writing(db):
        if db.execute("SELECT 1 FROM tokens WHERE name = ? AND revoked_at IS NULL", [name]).fetchone():
            raise InputError(f"There is already a token named '{name}'. Revoke it first, or choose another name.")
        insert(db, "tokens", name=name, hash=_hash(token), role=role, stocks=json.dumps(stocks), created_at=stamp(now))
    return token


def revoke(db: Database, name: str, now: datetime) -> None:
    if not db.execute(
        "UPDATE tokens SET revoked_at = ? WHERE name = ? AND revoked_at IS NULL", [stamp(now), name]
    ).rowcount:
        known = ", ".join(row["name"] for row in listing(db) if not row["revoked_at"]) or "none"
        raise InputError(f"There is no live token named '{name}'. Live tokens: {known}.")


def holder_of(db: Database, token: str) -> Holder | None:
    return holder_by_id(db, _hash(token))


def holder_by_id(db: Database, token_id: str) -> Holder | None:
    sql = "SELECT hash, name, role, stocks FROM tokens WHERE hash = ? AND revoked_at IS NULL"
    row = db.conn.execute(sql, [token_id]).fetchone()
    return Holder(row[0], row[1], row[2], tuple(json.loads(row[3]))) if row else None


def listing(db: Database) -> list[dict[str, Any]]:
    rows = db.query("SELECT name, role, stocks, created_at, revoked_at FROM tokens ORDER BY id")
    return [row | {"stocks": json.loads(row["stocks"])} for row in rows]


def signing_key(db: Database) -> str:
    """The key for sign-in cookies, made on first use."""
    db.execute("INSERT OR IGNORE INTO secrets VALUES ('cookies', ?)", [secrets.token_hex(32)])
    return db.execute("SELECT value FROM secrets WHERE name = 'cookies'").fetchone()[0]
