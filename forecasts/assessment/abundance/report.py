"""Turns a fit, or its posterior, into an assessment's tables, notes and warnings."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import expit, logsumexp

from forecasts.assessment.abundance import diagnostics
from forecasts.assessment.abundance.declines import Changes, changes
from forecasts.assessment.abundance.fit import START_SHIFTS, Fit, is_marginal
from forecasts.assessment.abundance.indices import INDICES, LAG
from forecasts.assessment.abundance.parameters import SIGMAS, TO_NATURAL
from forecasts.assessment.abundance.rows import by_year, frames, single
from forecasts.assessment.abundance.uncertainty import MAX_SE, Uncertainty, normal_estimate
from forecasts.assessment.abundance.viability import viability
from forecasts.assessment.base.eggs import egg_requirement
from forecasts.assessment.base.errors import split_errors
from forecasts.assessment.base.result import TITLES, Assessment, Row, Section, row, yearly
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES
from forecasts.core.arrays import Array
from forecasts.core.evidence import ALL

if TYPE_CHECKING:  # NumPyro takes a second to import, and only the posterior needs it
    from forecasts.assessment.abundance.posterior import Posterior

CLASSES = [*SIZES, ALL]


def report(river: River, fit: Fit, posterior: "Posterior | None", variant: str | None) -> Assessment:
    uncertainty = Uncertainty(fit, posterior.vectors if posterior else None)
    residuals, rates = diagnostics.residuals_of(fit, uncertainty), catch_rates(fit, uncertainty)
    problems, warnings = diagnostics.fit_problems(fit, rates[0]), [*fit.warnings, *diagnostics.omissions(river, fit)]
    if posterior:
        problems += diagnostics.chain_problems(posterior.table, posterior.divergences, len(posterior.vectors))
        warnings += diagnostics.chain_cautions(posterior.table, posterior.vectors, posterior.divergences)
    warnings += diagnostics.misfits(fit, residuals)
    change = changes(fit, uncertainty, warnings)
    sections = [
        *_abundance(river, fit, uncertainty),
        *_rates(river, fit, uncertainty, rates),
        *_declines(fit, change),
        *viability(fit, uncertainty, warnings),
        *_parameters(fit, uncertainty),
        Section(
            "Fit diagnostics (sound is 1 if the fit passed its checks)",
            _checks(fit, residuals, posterior, not problems),
            "list",
        ),
    ]
    if problems:
        warnings.insert(0, f"This fit is not sound, so do not use its estimates. {' '.join(problems)}")
    curves = _fitted(fit, uncertainty) | _recaptures(fit, uncertainty)
    curves["declines"] = pd.DataFrame({back: decline.draws for back, decline in change.declines.items()})
    curves["threshold"] = pd.DataFrame({"spawners": [fit.model.viability.threshold]})
    name = f"{river.name} ({variant})" if variant else river.name
    notes, errors = _notes(fit, posterior), None if problems else _errors(river, fit, uncertainty)
    return Assessment("abundance", name, sections, notes, warnings, curves, sound=not problems, errors=errors)


def _errors(river: River, fit: Fit, uncertainty: Uncertainty) -> pd.DataFrame:
    """Split each year's error into an independent part and a part common to all years.

    Years share parameters, such as catchability. A year's common variance is its median covariance with the others.
    """
    known, tables = fit.observed.known, []
    for name in _quantities(river):
        logs = uncertainty.of(_with_total(getattr(uncertainty.run, name)), np.positive).draws
        independent, common = {}, {}
        for at, size in enumerate(CLASSES):
            covariance = pd.DataFrame(logs[:, at], columns=known.index).loc[:, known].cov()
            variance = pd.Series(np.diag(covariance), covariance.index).fillna(MAX_SE**2)
            shared = covariance.mask(np.eye(len(covariance), dtype=bool)).median().fillna(0).clip(0, variance)
            independent[size], common[size] = np.sqrt(variance - shared), np.sqrt(shared)
        tables.append(split_errors(name, pd.DataFrame(independent), pd.DataFrame(common)))
    return pd.concat(tables)


def _quantities(river: River) -> list[str]:
    return ["returns", "spawners", *["eggs"] * bool(river.settings.biology.fecundity())]


def catch_rates(fit: Fit, uncertainty: Uncertainty) -> list[pd.DataFrame]:
    """The share of returns that anglers caught, as `frames`, in years with effort."""
    used = fit.table.used[fit.table.name.isin([f"log_q_{size}" for size in SIZES])]
    shown = pd.DataFrame(np.outer(fit.observed.data.fished, used) > 0, fit.observed.years, SIZES)
    return frames(uncertainty.of(uncertainty.run.fishing, lambda log: -np.expm1(-np.exp(log))), shown, SIZES)


def _with_total(logs: Array) -> Array:
    return np.concatenate([logs, logsumexp(logs, axis=1, keepdims=True)], axis=1)


def _abundance(river: River, fit: Fit, uncertainty: Uncertainty) -> list[Section]:
    known, run = fit.observed.known, uncertainty.run
    quantities = _quantities(river)
    sections = [
        Section(TITLES[name], by_year(name, uncertainty.of(_with_total(getattr(run, name))), known, CLASSES))
        for name in quantities
    ]
    if "eggs" in quantities and (required := egg_requirement(river.settings)):
        met = uncertainty.of(_with_total(run.eggs)[:, 2:] + np.log(100 / required))
        chance = pd.DataFrame({ALL: np.heaviside(met.draws - 100, 1).mean(axis=0)[0]}, known.index)[known]
        rows = by_year("requirement_met_percent", met, known, [ALL]) + yearly("chance_requirement_met", chance)
        sections.append(Section(TITLES["requirement_met_percent"], rows))
    return sections


def _rates(river: River, fit: Fit, uncertainty: Uncertainty, caught: list[pd.DataFrame]) -> list[Section]:
    angling = yearly("catch_rate", *caught) + yearly(
        "harvest_rate", *(case * fit.observed.data.killed.T for case in caught)
    )
    landed = river.column("commercial", "district_number").reindex(fit.observed.years)
    shown, returns = fit.observed.known & (landed > 0), logsumexp(uncertainty.run.returns, axis=1, keepdims=True)
    commercial: list[Row] = []
    for share in dict.fromkeys(fit.model.commercial_shares):
        rate = uncertainty.of(np.log(share * landed.where(shown, 1).to_numpy()) - returns, expit)
        commercial += by_year(f"commercial_rate_at_{100 * share:g}_percent_local", rate, shown, [ALL])
    return [
        Section("Angling: share of returns caught (catch rate) and killed (harvest rate)", angling),
        Section("Commercial exploitation rate", commercial),
    ]


def _declines(fit: Fit, change: Changes) -> list[Section]:
    quantity = fit.model.declines.of
    means = [single(f"mean_{quantity}:{period}", mean) for period, mean in change.means.items()]
    declines: list[Row] = []
    for back, decline in change.declines.items():
        declines.append(single(f"decline_percent:{back} years", decline))
        if np.isfinite(decline.draws).all():
            declines.append(row(f"decline_percent_p10:{back} years", np.percentile(decline.draws, 10)))
            declines.append(row(f"chance_of_decline:{back} years", (decline.draws > 0).mean()))
    title = f"Declines in mean {quantity} (a negative decline is an increase; p10 is the 10th percentile)"
    return [Section("Five-year means", means), Section(title, declines)]


def _parameters(fit: Fit, uncertainty: Uncertainty) -> list[Section]:
    """The tables of parameters. Fixed parameters have no limits. Annual abundance has its own table."""
    table = fit.table[fit.table.used & (fit.table.name != "log_abundance")]
    rows: dict[bool, list[Row]] = {True: [], False: []}
    for parameter in table.itertuples():
        name, year = parameter.name.removeprefix("annual_"), None if pd.isna(parameter.year) else parameter.year
        back = TO_NATURAL[parameter.link]
        if not parameter.free:
            estimate_row = row(name, float(f"{back(parameter.value):.12g}"), year=year)
        elif uncertainty.sampled:
            estimate_row = single(name, uncertainty.of(uncertainty.vectors[:, parameter.Index], back), year)
        else:
            se = np.array(np.nan if parameter.on_bound else parameter.se)
            estimate_row = single(name, normal_estimate(parameter.value, se, back, parameter.value), year)
        rows[year is None].append(estimate_row)
    return [Section("Annual parameters", rows[False]), Section("Parameters", rows[True], "list")]


def _checks(fit: Fit, residuals: pd.DataFrame, posterior: "Posterior | None", sound: bool) -> list[Row]:
    best = fit.optima[0][0]
    checks = {
        "sound": sound,
        "objective": fit.surface.at(fit.vector)[0],
        "parameters_estimated": fit.table.free.sum(),
        "starts": len(START_SHIFTS),
        "starts_agreeing": sum(loss < best + 0.01 for loss, _ in fit.optima),
    }
    checks |= {
        f"residual_sd:{sigma.removeprefix('sigma_')}": sd
        for sigma, sd in diagnostics.residual_spread(residuals).items()
    }
    if posterior:
        table = posterior.table
        checks |= {
            "draws": len(posterior.vectors),
            "divergences": posterior.divergences,
            "r_hat:largest": table.r_hat.max(),
            "effective_draws:fewest of any year": np.floor(table.effective[table.name == "log_abundance"].min()),
            "effective_draws:fewest of any parameter": np.floor(table.effective.min()),
        }
    return [row(name, float(value)) for name, value in checks.items() if np.isfinite(value)]


def _fitted(fit: Fit, uncertainty: Uncertainty) -> dict[str, pd.DataFrame]:
    """Each index beside its prediction, by survey year, in the years observed."""
    observed = fit.observed.indices
    estimate, lower, upper, _ = frames(uncertainty.of(uncertainty.run.predicted), observed.notna(), INDICES)
    cases = {"observed": observed, "estimate": estimate, "lower": lower, "upper": upper}
    return {
        index: pd.DataFrame({name: case[index] for name, case in cases.items()}).set_axis(observed.index + LAG[index])
        for index in observed.dropna(axis=1, how="all")
    }


def _recaptures(fit: Fit, uncertainty: Uncertainty) -> dict[str, pd.DataFrame]:
    """Recaptures beside those expected, by year."""
    marks, data, run = fit.observed.marks, fit.observed.data, uncertainty.run
    if marks.empty:
        return {}
    fish = (data.marks_of @ np.exp(np.concatenate([run.returns, run.spawners], axis=1)))[:, data.marks_year]
    expected = uncertainty.of(np.log((marks.marked * marks.examined).to_numpy() / fish))
    cases = {"estimate": expected.estimate, "lower": expected.lower, "upper": expected.upper}
    pooled = marks[["year"]].assign(observed=marks.recaptured, **cases).groupby("year").sum(min_count=1)
    return {"marks": pooled.reindex(fit.observed.years)}


def _notes(fit: Fit, posterior: "Posterior | None") -> list[str]:
    notes: list[str] = [f"Model: {fit.model.description}."] * bool(fit.model.description)
    if posterior:
        notes.append("Estimates are posterior medians, with standard deviations and 95% credible limits.")
    else:
        notes.append(
            "Estimates are by maximum likelihood, with 95% confidence limits from the delta method. Probabilities use "
            "the same normal approximation."
        )
        if not is_marginal(fit.model) and (fit.table.free & fit.table.name.isin(SIGMAS)).any():
            notes.append(
                "Sigmas estimated by profile likelihood are biased low, so the limits are too narrow. To correct for "
                'that, use sigma_method = "marginal".'
            )
    return notes
