"""Poll the sites that have a URL, several at once, so that a slow site does not delay the others."""

import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from datetime import datetime, timedelta
from functools import partial

from forecasts.core.messages import InputError, Message
from jobs.ingest.importing import import_file
from jobs.ingest.reply_ends import may_be_cut, split_last_row
from jobs.outside.addresses import secrets_in
from jobs.outside.download import CUT_SHORT, Reply, download
from jobs.project import Project
from jobs.project.job_runs import JobRun
from jobs.settings import SiteSettings, Stock
from jobs.settings.environment import expand
from jobs.stocks.state import StockState
from jobs.store import feeds

# Both are judgements: how many feeds are fetched at once, and how long a last row that may be cut short must stay the
# same before it is accepted.
AT_ONCE = 16
LAST_ROW_WAIT = timedelta(minutes=30)
SHORTEST_SECRET = 4  # a judgement: most replies contain any shorter text by chance


def due_feeds(project: Project) -> list[tuple[Stock, SiteSettings]]:
    stocks = project.settings.active_stocks
    return [(stock, site) for stock in stocks for site in stock.sites.values() if _is_due(project, stock, site)]


def _is_due(project: Project, stock: Stock, site: SiteSettings) -> bool:
    """Return whether to poll a site: on every pass in season, and once a day out of season for late corrections."""
    if not site.url:
        return False
    last = feeds.state(project.db, stock.id, site.id)
    if not last or not stock.window or stock.window.contains(project.today()):
        return True
    return project.now() - datetime.fromisoformat(last["checked_at"]) >= timedelta(days=1)


def poll_feeds(run: JobRun, stopping: threading.Event) -> None:
    project, one_at_a_time = run.project, threading.Lock()

    def poll(stock: Stock, site: SiteSettings) -> None:
        with closing(project), run.guard(stock.id):
            try:
                reply = _fetch(_address(project, stock, site), stopping)
                with one_at_a_time:
                    _store(run, stock, site, reply)
            except InputError as error:
                feeds.record(project.db, stock.id, site.id, project.now(), error=error.message)
                run.problem("feed", stock.id, site.id, error.message)

    with ThreadPoolExecutor(AT_ONCE, "feed") as pool:
        try:
            for polled in [pool.submit(poll, *feed) for feed in due_feeds(project)]:
                polled.result()
        except KeyboardInterrupt:
            stopping.set()
            raise


def _address(project: Project, stock: Stock, site: SiteSettings) -> str:
    url, today = expand(site.url or ""), project.today()
    if "{year}" in url:
        window = stock.window or StockState.load(project, stock).window
        url = url.replace("{year}", str(window.season_of(today)))
    return url.replace("{calendar_year}", str(today.year))


def _fetch(url: str, stopping: threading.Event) -> Reply:
    """Download a URL, and download it again if the reply may be cut short.

    A connection seldom breaks twice in the same row, so two such replies of different lengths are refused.
    """
    first = download(url, stopping)
    if not may_be_cut(first):
        return first
    second = download(url, stopping)
    if may_be_cut(second) and len(second.body.splitlines()) != len(first.body.splitlines()):
        raise InputError(CUT_SHORT)
    return second


def _store(run: JobRun, stock: Stock, site: SiteSettings, reply: Reply) -> None:
    project, named = run.project, Message("URL of {site}", site=site.id)
    stored = (feeds.state(project.db, stock.id, site.id) or {}).get("digest") or ""
    read = partial(import_file, project, stock.id, source=str(named), actor="feed", site=site.id, again=True)

    def store(body: bytes) -> str:
        if _digest(body) != stored:
            run.done.append(
                read(body, sender="script" if _holds_a_secret(site, body) else "unattended").in_brief(stock.id, named)
            )
        return _digest(body)

    try:
        if _last_row_must_wait(project, stock, site, reply) and _digest(reply.body) != stored:
            read(reply.body, preview=True)  # so that an error page is reported without waiting
            with suppress(InputError):  # the last row may be the only one
                stored = store(split_last_row(reply.body)[0])
            about = {"stock": stock.id, "source": named}
            run.done.append(
                Message(
                    "{stock}: the reply from the {source} may have been cut short, so its last row will be checked "
                    "again later",
                    **about,
                )
            )
        else:
            stored = store(reply.body)
    except InputError:
        _refuse_to_quote_a_secret(site, reply)
        raise
    feeds.record(project.db, stock.id, site.id, project.now(), digest=stored)


def _last_row_must_wait(project: Project, stock: Stock, site: SiteSettings, reply: Reply) -> bool:
    """Return whether the reply's last row may be cut short, and has not yet stayed the same for long enough.

    A count of 128 cut short to 12 looks just like a true 12 with no newline, but only the true count stays the same.
    """
    row = _digest(split_last_row(reply.body)[1]) if may_be_cut(reply) else None
    since = feeds.note_last_row(project.db, stock.id, site.id, row, project.now())
    return row is not None and project.now() - since < LAST_ROW_WAIT


def _holds_a_secret(site: SiteSettings, body: bytes) -> bool:
    text = body.decode(errors="replace")
    return any(len(secret) >= SHORTEST_SECRET and secret in text for secret in secrets_in(site.url or ""))


def _refuse_to_quote_a_secret(site: SiteSettings, reply: Reply) -> None:
    """Raise an error that does not quote the reply, if the reply contains the URL's key.

    An ordinary refusal quotes the reply, and an agency's error page may repeat the key. Such a reply is not kept
    either.
    """
    if _holds_a_secret(site, reply.body):
        raise InputError(
            Message(
                "The reply from the URL could not be read. It is not quoted here, because it contains the URL's secret "
                "key. Check that the key is right."
            )
        ) from None


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
