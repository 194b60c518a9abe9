"""Fits of the example rivers, each made once, and their figures under the reports' names."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from forecasts.assessment import assess_abundance
from tests.forecasts.assessment.rivers import example, published

pytest.importorskip("numpyro", reason="the abundance model needs the assess extra")

from forecasts.assessment.abundance.fit import fit_model
from forecasts.assessment.abundance.model import runs_of
from forecasts.assessment.abundance.parameters import TO_WORKING
from forecasts.assessment.abundance.posterior import sample_posterior
from forecasts.assessment.abundance.report import report


@cache
def fitted(river, variant=None):
    return assess_abundance(example(river), variant=variant)


@cache
def sampled(river):
    """The assessment from the posterior, the fit, and the draws."""
    fit = fit_model(example(river), example(river).settings.abundance)
    posterior = sample_posterior(fit, 1000)
    return report(example(river), fit, posterior, None), fit, posterior


def returns_percentiles(river):
    """Ours over the printed ones."""
    _, fit, posterior = sampled(river)
    returns = np.exp(runs_of(posterior.vectors, fit.observed.data).returns).sum(axis=1)
    ours = pd.DataFrame(np.percentile(returns, [10, 50, 90], axis=0).T, fit.observed.years, ["p10", "p50", "p90"])
    return ours / published(river, "returns_percentiles").set_index("year")[ours.columns]


def printed(river, model=None):
    """The report's `estimate` and `se`, by name. An annual parameter's name ends in its year."""
    rows = published(river, "parameters").replace({"q_redd": "q_redds", "proportion_small": "share_small"})
    rows = rows[rows.model == model] if model else rows
    return rows.set_index(rows.parameter + rows.year.map(lambda year: "" if pd.isna(year) else f" {year:.0f}"))


def as_printed(result):
    """Our `estimate` and `se` under the same names, and on the same scales."""
    rows = result.estimates.query("size_class == 'all'").copy()
    for quantity, name in (("returns", "log_returns"), ("spawners", "log_escapement")):
        own = rows[rows.quantity == quantity]
        rows.loc[own.index] = own.assign(quantity=name, estimate=np.log(own.estimate), se=own.se / own.estimate)
    declines = rows[rows.quantity.str.startswith("decline_percent:")]
    names = [f"ratio_a_{letter}" for letter in "bcde"[: len(declines)]]
    rows.loc[declines.index] = declines.assign(
        quantity=names, estimate=1 - declines.estimate / 100, se=declines.se / 100
    )
    names = rows.quantity.str.replace(r"mean_\w+:(\d+)-", r"mean_\1_", regex=True)
    names = names.replace(
        {"growth_mean": "mean_log_lambda", "growth_sd": "sd_log_lambda", "log_slope": "log_linear_slope"}
    )
    return rows.set_index(names + rows.year.map(lambda year: "" if pd.isna(year) else f" {year:.0f}"))


def gaps(ours, theirs, names):
    """Absolute differences in the estimates whose names match a pattern."""
    found = (ours.estimate.reindex(theirs.index) - theirs.estimate).filter(regex=names).abs()
    assert len(found) and found.notna().all()
    return found


def run_at(river, values):
    """Returns and spawners, each as years by size, at stated parameters and with no fitting."""
    fit = fit_model(example(river), example(river).settings.abundance)
    vector = fit.vector.copy()
    for each in fit.table[fit.table.used].itertuples():
        name = each.name.removeprefix("annual_") + ("" if pd.isna(each.year) else f" {each.year}")
        if each.free and not name.startswith("sigma"):
            vector[each.Index] = TO_WORKING[each.link](values[name])
    run = runs_of(vector[None], fit.observed.data)
    return [
        pd.DataFrame(np.exp(logs[0]).T, fit.observed.years, ["small", "large"]) for logs in (run.returns, run.spawners)
    ]


def with_model(river, **changes):
    """The river with keys of [abundance] changed. A dict is laid over `parameters`, or over a subsection's keys."""
    model = river.settings.abundance
    for key, change in changes.items():
        if isinstance(change, dict):
            changes[key] = (
                {**model.parameters, **change} if key == "parameters" else replace(getattr(model, key), **change)
            )
    return river.with_settings("abundance", **changes)
