"""Links that work once, and the devices that they have signed in. As with a token, only a hash is stored."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from sqlite_utils import Database

from jobs.store import tokens
from jobs.store.database import stamp
from jobs.store.tokens import Holder

# A link also stops working when its maker's access is revoked.
_STANDS = """expires_at > ?1 AND ended_at IS NULL
             AND NOT EXISTS (SELECT 1 FROM tokens WHERE hash IN (token, made_by) AND revoked_at IS NOT NULL)"""
# A judgement: after a double click, a browser gets only the second reply, so it may reuse the link for this long.
SECOND_CLICK = timedelta(seconds=10)
BY_TOKEN = "token"  # replaces the device's id in a cookie whose user typed the token itself


@dataclass(frozen=True)
class Device:
    """A browser that a link signed in. Its `id` is the link's. `link_from` is None for a link that runcast printed."""

    id: str
    holder_id: str
    holder_name: str
    browser: str | None
    signed_in_at: str
    link_from: str | None


@dataclass(frozen=True)
class Invitation:
    """A link that can be used. `guest` is None in the link for the first admin, who has no name yet."""

    id: str
    guest: Holder | None


def create(db: Database, guest: Holder | None, made_by: Holder | None, expires: datetime) -> str:
    """Make a link and return its secret. It replaces any unused link for that guest."""
    secret, token = secrets.token_hex(16), guest and guest.id  # no punctuation, which a messenger may trim
    withdraw(db, guest)
    row = [tokens.hashed(secret), token, made_by and made_by.id, made_by and made_by.device, stamp(expires)]
    db.execute("INSERT INTO invitations (hash, token, made_by, made_on, expires_at) VALUES (?, ?, ?, ?, ?)", row)
    return secret


def withdraw(db: Database, guest: Holder | None) -> None:
    db.execute("DELETE FROM invitations WHERE token IS ? AND used_at IS NULL", [guest and guest.id])


def find(db: Database, secret: str, now: datetime, browser: str | None = None) -> Invitation | None:
    """Return a link if it can still be used. `browser` is a secret that identifies the browser that is asking."""
    sql = f"""SELECT hash, token FROM invitations
              WHERE {_STANDS} AND hash = ?2 AND (used_at IS NULL OR (used_by = ?3 AND used_at >= ?4))"""
    values = [stamp(now), tokens.hashed(secret), browser and tokens.hashed(browser), stamp(now - SECOND_CLICK)]
    row = db.execute(sql, values).fetchone()
    return Invitation(row[0], row[1] and tokens.holder_by_id(db, row[1])) if row else None


def spend(db: Database, invitation: Invitation, guest: Holder, browser: str, described_as: str, now: datetime) -> bool:
    """Use a link up. Returns False for a second click."""
    sql = """UPDATE invitations SET token = ?, used_by = ?, browser = ?, used_at = ?, in_cookie = 1
             WHERE hash = ? AND used_at IS NULL"""
    return db.execute(sql, [guest.id, tokens.hashed(browser), described_as, stamp(now), invitation.id]).rowcount > 0


def open_until(db: Database, now: datetime) -> dict[str, str]:
    """When each open link expires, by the id of its guest."""
    sql = f"SELECT token, expires_at FROM invitations WHERE {_STANDS} AND used_at IS NULL"
    return dict(db.execute(sql, [stamp(now)]).fetchall())


def have_been_used(db: Database) -> set[str]:
    """Return the ids of the people who have signed in with a link."""
    return {token for (token,) in db.execute("SELECT token FROM invitations WHERE used_at IS NOT NULL")}


def signed_in(db: Database, token_id: str, device: str | None) -> Holder | None:
    """Return the person whom a cookie identifies, unless their access was revoked or that device was signed out.

    A cookie from before devices were recorded names no device. It stops working when any of its holder's devices from
    that time is signed out.
    """
    if (holder := tokens.holder_by_id(db, token_id)) is None or device == BY_TOKEN:
        return holder
    if device is None:
        sql = "SELECT 1 FROM invitations WHERE token = ? AND NOT in_cookie AND used_at NOTNULL AND ended_at NOTNULL"
        return None if db.execute(sql, [token_id]).fetchone() else holder
    is_live = db.execute("SELECT 1 FROM invitations WHERE hash = ? AND ended_at IS NULL", [device]).fetchone()
    return replace(holder, device=device) if is_live else None


def devices(db: Database) -> list[Device]:
    """Return the devices that are signed in, oldest first."""
    sql = """SELECT link.hash, guest.hash, guest.name, browser, used_at, maker.name FROM invitations link
             JOIN tokens guest ON guest.hash = link.token LEFT JOIN tokens maker ON maker.hash = made_by
             WHERE used_at IS NOT NULL AND ended_at IS NULL AND guest.revoked_at IS NULL ORDER BY used_at"""
    return [Device(*row) for row in db.execute(sql)]


def begun_by(db: Database, maker_id: str) -> set[str]:
    """Return the links that somebody made, the links made on the devices that those signed in, and so on."""
    sql = """WITH RECURSIVE begun (hash, token, in_cookie, used_at) AS (
                 SELECT hash, token, in_cookie, used_at FROM invitations WHERE made_by = ?
                 UNION SELECT later.hash, later.token, later.in_cookie, later.used_at FROM invitations later, begun
                 WHERE later.made_on = begun.hash OR (later.made_on IS NULL AND later.made_by = begun.token
                       AND NOT begun.in_cookie AND begun.used_at IS NOT NULL))
             SELECT hash FROM begun"""
    return {link for (link,) in db.execute(sql, [maker_id])}


def unused_links_made_on(db: Database, device_id: str) -> list[str]:
    sql = "SELECT hash FROM invitations WHERE made_on = ? AND used_at IS NULL"
    return [link for (link,) in db.execute(sql, [device_id])]


def sign_out(db: Database, link_ids: Iterable[str], now: datetime) -> None:
    """End these links, and sign out the devices that have used them."""
    for link in link_ids:
        db.execute("UPDATE invitations SET ended_at = ? WHERE hash = ? AND ended_at IS NULL", [stamp(now), link])
