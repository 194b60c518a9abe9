"""Are a site's absent days zeros? The answer acts as its `absent_days` setting."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from forecasts.core.evidence import Evidence
from forecasts.core.messages import Message
from forecasts.screening.absent_days import sites_listing_only_fish
from jobs.questions.kinds.kind import QuestionKind
from jobs.questions.question import Question, Subject
from jobs.settings import Stock
from jobs.text.questions import ABSENT_DAY_CHOICES, what_absent_days_mean


def _in_doubt(stock: Stock, evidence: Evidence, asked: Sequence[Question]) -> dict[Subject, Message]:
    """An answer stands however the counts look later."""
    unset = {site.id for site in stock.sites.values() if site.absent_days is None}
    found = sites_listing_only_fish(evidence.counts, evidence.inferred_window()) if unset else {}
    reasons = {Subject(site): reason for site, reason in found.items()}
    reasons |= {question.subject: question.reason for question in asked if question.answer}
    return {subject: reason for subject, reason in reasons.items() if subject.site in unset}


def _read(stock: Stock, evidence: Evidence, choices: Mapping[Subject, str]) -> tuple[Stock, Evidence]:
    sites = dict(stock.sites)
    for subject, choice in choices.items():
        assert subject.site
        sites[subject.site] = replace(sites[subject.site], absent_days="zero" if choice == "zero" else "missing")
    return replace(stock, sites=sites), replace(evidence, sites={site.id: site.site for site in sites.values()})


def _asks(stock: Stock, subject: Subject) -> Message:
    assert subject.site
    return what_absent_days_mean(stock.sites[subject.site].name)


KIND = QuestionKind(
    name="absent_days",
    choices=ABSENT_DAY_CHOICES,
    cautious="zero",
    meanwhile=Message("Until this is answered, they are read as days with no fish."),
    asks=_asks,
    in_doubt=_in_doubt,
    read=_read,
)
