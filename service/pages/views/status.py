"""The status page, which shows jobs, refused files, feeds and alert deliveries."""

from datetime import timedelta
from typing import Any

from flask import Blueprint, render_template

from forecasts.core.messages import Message
from jobs.setup.following import broken_settings
from jobs.store import alerts, feeds, runs
from jobs.tasks.checkup import check_up
from service.web.access import readable_stocks
from service.web.context import project, service

blueprint = Blueprint("status", __name__)

RECENT_RUNS, RUNS_WITH_PROBLEMS, MOST_PROBLEMS, RECENT_ALERTS = 12, 200, 30, 20
GIVEN_UP_SHOWN = timedelta(30)  # a judgement


@blueprint.get("/status")
def page() -> str:
    """Show the service's status. A person with access to only some stocks sees only what concerns those stocks."""
    db, stocks = project().db, {stock.id: stock for stock in readable_stocks()}
    sees_all = len(stocks) == len(project().settings.stocks)
    problems: dict[object, dict[str, Any]] = {}
    for run in runs.latest(db, RUNS_WITH_PROBLEMS, only_problems=True):
        for problem in run["problems"]:
            if sees_all or problem["stock"] in stocks:
                problems.setdefault(tuple(problem.values()), problem | {"at": run["started_at"]})
    raised = [alert for name in ([None] if sees_all else stocks) for alert in alerts.latest(db, name, RECENT_ALERTS)]
    deliveries = alerts.failed_deliveries(db, project().now() - GIVEN_UP_SHOWN)
    undelivered = _by_recipient([delivery for delivery in deliveries if sees_all or delivery["stock"] in stocks])
    fault = project().settings_fault
    return render_template(
        "status.html",
        stocks=stocks,
        sees_all=sees_all,
        trouble=service().scheduler_trouble(),
        settings_fault=fault and broken_settings(fault if sees_all else ""),
        findings=[finding.text for finding in check_up(project()) if sees_all or stocks.keys() & finding.stocks],
        heartbeat_error=service().heartbeat_error() if sees_all else None,
        alerts=sorted(raised, key=lambda alert: -alert["id"])[:RECENT_ALERTS],
        runs=runs.latest(db, RECENT_RUNS),
        refused=[problem for problem in problems.values() if problem["kind"] == "refused"][:MOST_PROBLEMS],
        failures=[*undelivered, *(problem for problem in problems.values() if problem["kind"] != "refused")][
            :MOST_PROBLEMS
        ],
        feeds=[
            (stock, site, feeds.state(db, stock.id, site.id))
            for stock in stocks.values()
            for site in stock.sites.values()
            if site.url
        ],
    )


def _by_recipient(deliveries: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Failed deliveries as problems: one for each recipient, with the latest error."""
    by_recipient: dict[str, list[dict[str, Any]]] = {}
    for delivery in deliveries:
        by_recipient.setdefault(delivery["recipient"], []).append(delivery)
    return [
        {
            "at": failed[0]["at"],
            "stock": None,
            "source": Message("Send alerts"),
            "message": Message(
                "{n:,} {n:alert has|alerts have} not reached {recipient}. {cause}",
                n=len(failed),
                recipient=recipient,
                cause=failed[0]["error"] or "",
            ),
        }
        for recipient, failed in by_recipient.items()
    ]
