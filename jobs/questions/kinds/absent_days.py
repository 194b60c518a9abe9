"""Are a site's absent days zeros? The answer acts as its `absent_days` setting."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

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
    found |= {question.subject.site: question.reason for question in asked if question.answer}
    return {Subject(site): reason for site, reason in found.items() if site in unset}


def _read(stock: Stock, counts: pd.DataFrame, choices: Mapping[Subject, str]) -> tuple[Stock, pd.DataFrame]:
    sites = dict(stock.sites)
    for subject, choice in choices.items():
        sites[subject.site] = replace(sites[subject.site], absent_days="zero" if choice == "zero" else "missing")
    return replace(stock, sites=sites), counts


KIND = QuestionKind(
    name="absent_days",
    choices=ABSENT_DAY_CHOICES,
    cautious="zero",
    meanwhile=Message("Until this is answered, they are read as days with no fish."),
    asks=lambda stock, subject: what_absent_days_mean(stock.sites[subject.site].name),
    in_doubt=_in_doubt,
    read=_read,
)
