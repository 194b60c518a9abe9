"""Give people access through single-use links, and revoke that access.

Each person has a token whose secret is never shown. Each link signs one device in with that token, so revoking the
token signs out all their devices. `by` is the admin who acts, or None at the command line, where anything is allowed.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from forecasts.core.messages import InputError, Message
from jobs.project import Project
from jobs.settings import Settings
from jobs.setup.naming import plain_name
from jobs.store import changes, invitations, tokens
from jobs.store.database import writing
from jobs.store.invitations import Device, Invitation
from jobs.store.tokens import Holder
from jobs.text.people import ROLES, reach

LINK_DAYS, FIRST_LINK_DAYS = 7, 1  # judgements


class DeadLink(InputError):
    def __init__(self) -> None:
        super().__init__(
            Message("This link has already been used, has expired or was withdrawn. Ask an admin for a new one.")
        )


@dataclass(frozen=True)
class Member:
    """A person who has access.

    `is_in` is true once they have a token or have used a link. `link_until` is when their unused link expires.
    """

    holder: Holder
    is_in: bool
    link_until: str | None
    devices: list[Device]


def link(settings: Settings, address: str, secret: str) -> str:
    """The link for an invitation. It begins with `address` if the settings have no `url`."""
    return f"{settings.url or address.rstrip('/')}/join/{secret}"


def members(project: Project, by: Holder | None = None) -> list[Member]:
    """The people who have access. An admin of some rivers sees only those whose rivers are all among their own."""
    db = project.db
    used, until = invitations.have_been_used(db), invitations.open_until(db, project.now())
    devices = invitations.devices(db)
    return [
        Member(
            holder,
            is_in=not holder.by_link or holder.id in used,
            link_until=until.get(holder.id),
            devices=[device for device in devices if device.holder_id == holder.id],
        )
        for holder in tokens.holders(db)
        if by is None or by.covers(holder.stocks)
    ]


def has_admin(project: Project) -> bool:
    return any(
        member.is_in and member.holder.role == "admin" and not member.holder.stocks for member in members(project)
    )


def first_link(project: Project) -> str | None:
    """Return the secret of a link that creates the first admin, or None if anybody has access already.

    Any earlier link of this kind is withdrawn.
    """
    with writing(project.db):
        invitations.withdraw(project.db, None)
        if any(member.is_in for member in members(project)):
            return None
        return invitations.create(project.db, None, None, project.now() + timedelta(FIRST_LINK_DAYS))


def invite(
    project: Project,
    by: Holder | None,
    name: str,
    role: str,
    stocks: Sequence[str],
    site: str | None = None,
    days: int = LINK_DAYS,
) -> str:
    """Add a person, and return the secret of their link.

    Empty `stocks` means every stock. `site` belongs to the first of the `stocks`.
    """
    if by and not by.covers(stocks):
        raise InputError(Message("You can invite people only to your own rivers."))
    stocks = [project.settings.stock(stock_id).id for stock_id in dict.fromkeys(stocks)]
    site = site and project.settings.stock(stocks[0]).site(site).id
    with writing(project.db):
        guest = _add(project, name, role, stocks, site)
        about = {"name": guest.name, "role": ROLES[role], "rivers": reach(project.settings, guest)}
        _record(project, by, guest, Message("{name} was invited as {role}, for {rivers}.", **about))
        return invitations.create(project.db, guest, by, project.now() + timedelta(days))


def new_link(project: Project, by: Holder | None, name: str, days: int = LINK_DAYS) -> str:
    """The secret of another link for a person, for a second device or to replace a link that was lost."""
    with writing(project.db):
        guest = _member(project, by, name)
        _record(project, by, guest, Message("{name} was given a new link.", name=guest.name))
        return invitations.create(project.db, guest, by, project.now() + timedelta(days))


def devices_let_in_by(project: Project, by: Holder | None, name: str) -> list[Device]:
    """Return other people's devices that were signed in by links from this person.

    This person could have opened any of those links themselves.
    """
    guest = _member(project, by, name)
    begun = invitations.begun_by(project.db, guest.id) - {by and by.device}
    return [device for device in invitations.devices(project.db) if device.id in begun and device.holder_id != guest.id]


def revoke(project: Project, by: Holder | None, name: str, keep: Collection[str] = ()) -> list[Device]:
    """Revoke somebody's access, and sign out the devices that their links signed in, except those in `keep`.

    Returns the devices that were signed out. Admins cannot revoke themselves or anybody with access to more rivers, so
    the service never loses its last admin.
    """
    with writing(project.db):
        guest = _member(project, by, name)
        if by and guest.id == by.id:
            raise InputError(Message("You cannot revoke your own access. Ask another admin to do it."))
        ended = [device for device in devices_let_in_by(project, by, name) if device.id not in keep]
        tokens.revoke(project.db, guest.name, project.now())
        _record(project, by, guest, Message("{name}'s access was revoked.", name=guest.name))
        for device in ended:
            _sign_out(project, by, device)
        for link in invitations.begun_by(project.db, guest.id) - {*keep, by and by.device}:
            invitations.sign_out(project.db, invitations.unused_links_made_on(project.db, link), project.now())
    return ended


def sign_out_device(project: Project, by: Holder, device_id: str) -> None:
    """Sign out one device, such as a lost phone. Its owner keeps their access and their other devices."""
    with writing(project.db):
        for member in members(project, by):
            for device in member.devices:
                if device.id == device_id:
                    _sign_out(project, by, device)


def _sign_out(project: Project, by: Holder | None, device: Device) -> None:
    db = project.db
    invitations.sign_out(db, [device.id, *invitations.unused_links_made_on(db, device.id)], project.now())
    if holder := tokens.holder_by_id(db, device.holder_id):
        _record(project, by, holder, Message("One of {name}'s devices was signed out.", name=holder.name))


def invitation_for(project: Project, secret: str, browser: str | None = None) -> Invitation:
    """Look up a link without using it up."""
    invitation = invitations.find(project.db, secret, project.now(), browser)
    if invitation is None or (invitation.guest is None and has_admin(project)):
        raise DeadLink
    return invitation


def accept(project: Project, secret: str, name: str, browser: str, described_as: str = "") -> Holder:
    """Use up a link, and return the person whom it signs in.

    Only the first admin gives a `name`. `described_as` names the device in the list of people.
    """
    with writing(project.db):
        invitation = invitation_for(project, secret, browser)
        if (guest := invitation.guest) is None:
            for namesake in members(project):  # as after a restore, which signs everybody out
                if namesake.holder.name == plain_name(name) and not namesake.is_in:
                    tokens.revoke(project.db, namesake.holder.name, project.now())
            guest = _add(project, name, "admin", (), None)
        if invitations.spend(project.db, invitation, guest, browser, described_as, project.now()):
            _record(project, guest, guest, Message("{name} signed in with a link.", name=guest.name))
    return replace(guest, device=invitation.id)


def checked_name(project: Project, name: str) -> str:
    if not (name := plain_name(name)):
        raise InputError(Message("Give a name. It is recorded with each count, decision and change."))
    if any(holder.name.casefold() == name.casefold() for holder in tokens.holders(project.db)):
        raise InputError(Message("Somebody with this name already has access. Choose another name."))
    return name


def _add(project: Project, name: str, role: str, stocks: Sequence[str], site: str | None) -> Holder:
    token = tokens.create(project.db, checked_name(project, name), role, stocks, project.now(), site, by_link=True)
    guest = tokens.holder_of(project.db, token)
    assert guest is not None
    return guest


def _member(project: Project, by: Holder | None, name: str) -> Holder:
    """Find a person whom `by` may manage.

    Call this in a transaction, so that if two admins revoke each other at once, the second is refused.
    """
    if by is None or tokens.holder_by_id(project.db, by.id):
        for member in members(project, by):
            if member.holder.name == name:
                return member.holder
    raise InputError(Message("Nobody named '{name}' has access.", name=name))


def _record(project: Project, by: Holder | None, guest: Holder, text: Message) -> None:
    stock = guest.stocks[0] if len(guest.stocks) == 1 else None
    changes.add(project.db, stock, by.name if by else "command line", [text], project.now())
