"""Poll the sites that name a URL."""

import hashlib
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import datetime, timedelta

from forecasts.core.messages import InputError
from jobs.ingest.download import download
from jobs.ingest.importing import import_file
from jobs.project import Project
from jobs.project.job_runs import JobRun
from jobs.settings import SiteSettings, Stock
from jobs.settings.environment import expand
from jobs.store import feeds

AT_ONCE = 8  # a judgement


def poll_feeds(run: JobRun) -> None:
    project = run.project
    stocks = project.settings.stocks.values()
    due = [
        (stock, site) for stock in stocks for site in stock.sites.values() if site.url and _due(project, stock, site)
    ]
    with ThreadPoolExecutor(AT_ONCE) as pool:
        for first in range(0, len(due), AT_ONCE):
            batch = [(*item, pool.submit(_fetch, project, *item)) for item in due[first : first + AT_ONCE]]
            for stock, site, reply in batch:
                with run.guard(stock.id):
                    _store(run, stock, site, reply)


def _due(project: Project, stock: Stock, site: SiteSettings) -> bool:
    """Every pass in season; once a day out of it, for late corrections."""
    last = feeds.state(project.db, stock.id, site.id)
    if not last or not stock.window or stock.window.contains(project.today()):
        return True
    return project.now() - datetime.fromisoformat(last["checked_at"]) >= timedelta(days=1)


def _fetch(project: Project, stock: Stock, site: SiteSettings) -> bytes:
    return download(expand(site.url or "").replace("{year}", str(project.today().year)))


def _store(run: JobRun, stock: Stock, site: SiteSettings, reply: Future[bytes]) -> None:
    project, source = run.project, f"URL of {site.id}"
    last = feeds.state(project.db, stock.id, site.id) or {}
    try:
        data = reply.result()
        digest = hashlib.sha256(data).hexdigest()
        if digest != last.get("digest"):
            effect = import_file(project, stock.id, data, source=source, actor="feed", site=site.id, again=True).effect
            run.done.append(f"{stock.id}: {source}, {effect.added} added, {effect.corrected} corrected")
    except InputError as error:
        feeds.record(project.db, stock.id, site.id, project.now(), error=error.message)
        run.problem("feed", stock.id, site.id, error.message)
    else:
        feeds.record(project.db, stock.id, site.id, project.now(), digest=digest)
