"""Ask whether a site's absent days had no fish or were not counted. The answer acts as its `absent_days` setting."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from forecasts.core.messages import Message
from forecasts.screening.absent_days import sites_listing_only_fish
from jobs.questions.kinds.kind import QuestionKind, Reasons
from jobs.questions.question import Assumption, Question, Subject
from jobs.questions.stock_data import StockData
from jobs.text.questions import ABSENT_DAY_CHOICES, what_absent_days_mean

if TYPE_CHECKING:
    from jobs.settings import Stock

ZEROS = Assumption(
    "zero", Message("Until this is answered, the unlisted days are treated as days with no fish."), "larger"
)


def _in_doubt(data: StockData, asked: Sequence[Question]) -> Reasons:
    """Return the sites whose absent days are in doubt. An answered question is kept, however the counts look later."""
    evidence = data.evidence
    unset = {site.id for site in data.stock.sites.values() if site.absent_days is None}
    by_site = sites_listing_only_fish(evidence.counts, evidence.inferred_window()) if unset else {}
    reasons = {Subject(site): reason for site, reason in by_site.items()}
    reasons |= {question.subject: question.reason for question in asked if question.answer}
    return {subject: reason for subject, reason in reasons.items() if subject.site in unset}


def _read(data: StockData, choices: Mapping[Subject, str]) -> StockData:
    settings, roles = dict(data.stock.sites), dict(data.evidence.sites)
    for subject, choice in choices.items():
        assert subject.site
        meaning: Literal["zero", "missing"] = "zero" if choice == "zero" else "missing"
        settings[subject.site] = replace(settings[subject.site], absent_days=meaning)
        roles[subject.site] = replace(data.evidence.site(subject.site), absent_days=meaning)
    return replace(data.with_evidence(sites=roles), stock=replace(data.stock, sites=settings))


def _asks(stock: "Stock", subject: Subject) -> Message:
    assert subject.site
    return what_absent_days_mean(stock.sites[subject.site].name)


KIND = QuestionKind(
    name="absent_days",
    choices=ABSENT_DAY_CHOICES,
    assumes=lambda subject: ZEROS,
    asks=_asks,
    in_doubt=_in_doubt,
    read=_read,
)
