"""Access tokens. Only a hash is stored; a token is 256 random bits, so a fast hash is enough."""

import hashlib
import json
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from sqlite_utils import Database

from forecasts.core.messages import InputError
from jobs.store.database import insert, stamp, writing

ROLES = ("reader", "field", "manager", "admin")  # each may do all that the one before it may


@dataclass(frozen=True)
class Holder:
    id: str  # the token's hash. Unlike a row's number, it can never come to mean another token
    name: str
    role: str
    stocks: tuple[str, ...]  # empty for all stocks
    site: str | None = None  # a crew member's site, which belongs to the first of `stocks`
    by_link: bool = False  # the person signs in by links, and nobody has the token itself
    device: str | None = field(default=None, compare=False)  # the device that is asking, if a link signed it in

    def may(self, role: str, stock: str | None = None) -> bool:
        in_reach = stock is None or not self.stocks or stock in self.stocks
        return in_reach and ROLES.index(self.role) >= ROLES.index(role)

    def covers(self, stocks: Sequence[str]) -> bool:
        """Whether this holder has access to all of `stocks`, where an empty list means every stock."""
        return not self.stocks or (bool(stocks) and set(stocks) <= set(self.stocks))


def hashed(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def create(
    db: Database,
    name: str,
    role: str,
    stocks: Sequence[str],
    now: datetime,
    site: str | None = None,
    by_link: bool = False,
) -> str:
    if not name.strip():
        raise InputError("A token needs a name, such as that of the person or crew who will hold it.")
    token = "rc_" + secrets.token_urlsafe(32)
    with writing(db):
        if db.execute("SELECT 1 FROM tokens WHERE name = ? AND revoked_at IS NULL", [name]).fetchone():
            raise InputError(f"There is already a token named '{name}'. Revoke it first, or choose another name.")
        reach = {"role": role, "stocks": json.dumps(stocks), "site": site}
        insert(db, "tokens", name=name, hash=hashed(token), created_at=stamp(now), by_link=by_link, **reach)
    return token


def revoke(db: Database, name: str, now: datetime) -> None:
    db.execute("UPDATE tokens SET revoked_at = ? WHERE name = ? AND revoked_at IS NULL", [stamp(now), name])


def holder_of(db: Database, token: str) -> Holder | None:
    return holder_by_id(db, hashed(token))


def holder_by_id(db: Database, token_id: str) -> Holder | None:
    return next(iter(_live(db, "AND hash = ?", token_id)), None)


def holders(db: Database) -> list[Holder]:
    return _live(db, "ORDER BY id")


def _live(db: Database, clause: str, *values: str) -> list[Holder]:
    sql = f"SELECT hash, name, role, stocks, site, by_link FROM tokens WHERE revoked_at IS NULL {clause}"
    return [
        Holder(id_, name, role, tuple(json.loads(stocks)), site, bool(by_link))
        for id_, name, role, stocks, site, by_link in db.conn.execute(sql, values)
    ]


def listing(db: Database) -> list[dict[str, Any]]:
    rows = db.query("SELECT name, role, stocks, created_at, revoked_at FROM tokens ORDER BY id")
    return [row | {"stocks": json.loads(row["stocks"])} for row in rows]


def signing_key(db: Database) -> str:
    """The key for sign-in cookies, made on first use."""
    db.execute("INSERT OR IGNORE INTO secrets VALUES ('cookies', ?)", [secrets.token_hex(32)])
    return db.execute("SELECT value FROM secrets WHERE name = 'cookies'").fetchone()[0]
