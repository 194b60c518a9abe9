"""A crew's figures and reasons in words."""

from datetime import date

from forecasts.core.evidence import COMPLETE, NOT_COUNTED, PARTIAL
from forecasts.core.messages import Message
from jobs.ingest.corrections import Correction
from jobs.settings import Stock
from jobs.stocks.crew_reports import CrewReport
from jobs.text.translation import size_class_label
from service.pages.display import formats

STATUSES = {
    COMPLETE: Message("Counted in full"),
    PARTIAL: Message("Partly counted"),
    NOT_COUNTED: Message("Not counted"),
}
# The form's reasons are stored in English, and translated when shown. Any other reason is shown as it was typed.
OTHER = "other"
REASONS = {
    "high water": Message("high water"),
    "fence out": Message("fence out"),
    "equipment failure": Message("equipment failure"),
    "no crew": Message("no crew"),
    "closed": Message("closed"),
    OTHER: Message("other reason"),
}


def reason(text: str) -> str:
    return REASONS.get(text, text)


def days(start: date, end: date) -> str:
    if start == end:
        return formats.weekday(end)
    return Message("{low} to {high}", low=formats.month_day(start), high=formats.month_day(end))


def what_happened(report: CrewReport) -> str:
    """Say why a day was not counted in full. The text is empty for a complete day."""
    if report.status == COMPLETE:
        return ""
    text = STATUSES[report.status]
    if report.gap_reason:
        text = Message("{text} ({aside})", text=text, aside=reason(report.gap_reason))
    if report.status == PARTIAL:
        return Message("{text}: {n:,.0f} {n:fish was|fish were} seen.", text=text, n=report.fish)
    return Message("{text}.", text=text)


def corrected_figure(stock: Stock, correction: Correction) -> str:
    """Name the figure that was corrected, such as "Counting fence, large salmon"."""
    named = stock.sites.get(correction.source) or stock.fisheries.get(correction.source)
    fish = size_class_label(correction.size_class)
    what = {
        "count": fish,
        "effort": Message("rod days"),
        "kept": Message("{fish} kept", fish=fish),
        "released": Message("{fish} released", fish=fish),
    }[correction.column]
    source = named.name if named else correction.source
    return Message("{first}, {second}", first=source, second=what) if source else what
