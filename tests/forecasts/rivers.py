"""Simulated rivers for the engine's tests."""

from datetime import date

import numpy as np
import pandas as pd

from forecasts.core.calendar import Window
from forecasts.core.evidence import ALL, ANNUAL_COLUMNS, COUNT_COLUMNS, Evidence, Options

SUMMER = Window((6, 1), (9, 8))
MID_RUN = date(2020, 7, 20)


def run(totals=None, first=2001, site="fence", size_class=ALL, opens=(6, 1), seed=1, timing=4):
    """A hundred days of counts a season, peaking near day 50. By default the seasons 2001 to 2020, of about 2,000."""
    rng = np.random.default_rng(seed)
    totals = rng.lognormal(np.log(2000), 0.4, 20) if totals is None else totals
    seasons = []
    for year, total in enumerate(totals, first):
        curve = np.exp(-0.5 * ((np.arange(100) - rng.normal(50, timing)) / 11) ** 2) * rng.lognormal(0, 0.3, 100)
        days = pd.date_range(date(year, *opens), periods=100)
        seasons.append(pd.DataFrame({"end": days, "count": rng.multinomial(round(total), curve / curve.sum())}))
    rows = pd.concat(seasons, ignore_index=True)
    return typed(rows.assign(start=rows["end"], site=site, size_class=size_class, effort=np.nan))


def typed(*tables):
    return pd.concat(tables, ignore_index=True)[list(COUNT_COLUMNS)].astype(COUNT_COLUMNS)


def sampled(counts, share, site, seed=2):
    """A site that catches a share of the fish."""
    return typed(
        counts.assign(site=site, count=np.random.default_rng(seed).binomial(counts["count"].astype(int), share))
    )


def grouped(counts, rule):
    """Counts summed over pandas periods, such as `W` for weeks."""
    spans = counts.groupby([counts["end"].dt.to_period(rule), "site", "size_class"], as_index=False)
    return typed(
        spans.agg(start=("start", "min"), last=("end", "max"), count=("count", "sum")).pipe(
            lambda t: t.assign(end=t["last"], effort=np.nan)
        )
    )


def without(counts, first, last="2100", site=None):
    return counts[~(counts["end"].between(first, last) & (counts["site"] == site if site else True))]


def totals_of(counts):
    return counts.groupby(counts["end"].dt.year)["count"].sum()


def annual(size_class=ALL, **quantities):
    rows = [(year, size_class, name, value) for name, values in quantities.items() for year, value in values.items()]
    return pd.DataFrame(rows, columns=list(ANNUAL_COLUMNS)).astype(ANNUAL_COLUMNS)


def stock(counts=None, *tables, sites=None, window=SUMMER, **options):
    figures = pd.concat([annual(), *tables], ignore_index=True)
    return Evidence(
        run() if counts is None else counts, figures, sites=sites or {}, window=window, options=Options(**options)
    )


def width(answer):
    return answer.distribution.quantile(0.9) - answer.distribution.quantile(0.1)


def model(answer, name):
    return next(each for each in answer.models if each.name == name)


def says(answer, words):
    return any(words in warning for warning in answer.warnings)


def assert_sane(answer):
    assert all(text.code for text in (*answer.warnings, *answer.left_out.values()))
    for distribution in (answer.distribution, *(each.distribution for each in answer.models)):
        assert np.isfinite(distribution.values).all()
        assert distribution.values[0] >= 0
        assert (np.diff(distribution.values) >= 0).all()
    assert np.isclose(sum(each.weight for each in answer.models), 1)
    if answer.timing:
        assert np.isfinite([*answer.timing.share_passed, *(answer.timing.days_late or ())]).all()
