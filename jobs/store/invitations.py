"""Links that sign a device in, once. As with a token, only a hash is stored."""

import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlite_utils import Database

from jobs.store import tokens
from jobs.store.database import stamp
from jobs.store.tokens import Holder

# A link also ends with the access of whoever made it.
_STANDS = """expires_at > ?1
             AND NOT EXISTS (SELECT 1 FROM tokens WHERE hash IN (token, made_by) AND revoked_at IS NOT NULL)"""
# A judgement: after a double click, a browser hears only the second answer, so for this long it may ask again.
SECOND_CLICK = timedelta(seconds=10)


@dataclass(frozen=True)
class Invitation:
    """`guest` is None in the link for the first admin, who has no name yet."""

    id: str
    guest: Holder | None


def create(db: Database, guest: Holder | None, made_by: Holder | None, expires: datetime) -> str:
    """The link's secret. It takes the place of any link for that guest that has not been used."""
    secret, token = secrets.token_hex(16), guest and guest.id  # no punctuation, which a messenger may trim
    withdraw(db, guest)
    row = [tokens.hashed(secret), token, made_by and made_by.id, stamp(expires)]
    db.execute("INSERT INTO invitations (hash, token, made_by, expires_at) VALUES (?, ?, ?, ?)", row)
    return secret


def withdraw(db: Database, guest: Holder | None) -> None:
    db.execute("DELETE FROM invitations WHERE token IS ? AND used_at IS NULL", [guest and guest.id])


def find(db: Database, secret: str, now: datetime, browser: str | None = None) -> Invitation | None:
    """None unless it can still be used. `browser` is a secret of the one that asks."""
    sql = f"""SELECT hash, token FROM invitations
              WHERE {_STANDS} AND hash = ?2 AND (used_at IS NULL OR (used_by = ?3 AND used_at >= ?4))"""
    values = [stamp(now), tokens.hashed(secret), browser and tokens.hashed(browser), stamp(now - SECOND_CLICK)]
    row = db.execute(sql, values).fetchone()
    return Invitation(row[0], row[1] and tokens.holder_by_id(db, row[1])) if row else None


def spend(db: Database, invitation: Invitation, guest: Holder, browser: str, now: datetime) -> bool:
    """False for a second click."""
    sql = "UPDATE invitations SET token = ?, used_by = ?, used_at = ? WHERE hash = ? AND used_at IS NULL"
    return db.execute(sql, [guest.id, tokens.hashed(browser), stamp(now), invitation.id]).rowcount > 0


def open_until(db: Database, now: datetime) -> dict[str, str]:
    """When each open link expires, by the id of its guest."""
    sql = f"SELECT token, expires_at FROM invitations WHERE {_STANDS} AND used_at IS NULL"
    return dict(db.execute(sql, [stamp(now)]).fetchall())


def have_been_used(db: Database) -> set[str]:
    """The ids of those who have come in by a link."""
    return {token for (token,) in db.execute("SELECT token FROM invitations WHERE used_at IS NOT NULL")}
