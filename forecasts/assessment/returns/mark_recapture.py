"""The mark-recapture method."""

import numpy as np
import pandas as pd

from forecasts.assessment.base.catches import angling_catch, check_survivors, removed, river_harvest
from forecasts.assessment.base.eggs import eggs_from, percent_of_requirement
from forecasts.assessment.base.prerequisites import marked_on_arrival, require
from forecasts.assessment.base.result import Assessment, listed, sections_by_quantity, with_total
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES
from forecasts.assessment.returns.divers import coverage, dive_counts, share_seen
from forecasts.assessment.returns.gazey_staley import PopulationPosterior, gazey_staley
from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, NotEnoughData

FEW_RECAPTURES = 7  # a judgement
CASES = ["estimate", "lower", "upper"]


def assess_mark_recapture(river: River, *, raw_recaptures: bool = False) -> Assessment:
    """Returns and spawners by year from marked fish, with 95% limits (DFO Res. Docs 95/122 and 2009/080).

        marks at large = marked * share at large * (1 - tagging mortality) * (1 - daily tag loss * median days)
        recaptures = tags reported / reporting rate

    The population N is the mode of the `gazey_staley` posterior. If only small salmon were marked, the large salmon
    number N p / (1 - p), where p is their share of the angling catch. Fish marked on arrival give returns = N + estuary
    harvest, and spawners = N (1 - poaching and disease) - river harvest. Fish marked at spawning give spawners = N.

    Parameters
    ----------
    river
        A river with `mark_recapture`, or with `dive` and the share of fish that divers see.
    raw_recaptures
        Use the tags as reported, with no correction for reporting rates.
    """
    require("mark-recapture", river)
    warnings: list[str] = []
    samples = marked_samples(river, raw_recaptures, warnings)
    posteriors = _posteriors(river, samples, warnings)
    estimates = {
        year: (posterior.mode, posterior.quantile(0.025), posterior.quantile(0.975))
        for year, posterior in posteriors.items()
    }
    estimates = {year: (mode, min(mode, lower), upper) for year, (mode, lower, upper) in estimates.items()}
    if not marked_on_arrival(river):
        estimates |= _scaled_dives(river, samples, list(posteriors), warnings)
    if not estimates:
        raise NotEnoughData(
            " ".join(warnings) or "There is no usable mark-recapture sample or divers' count. Check dive.csv."
        )

    population = pd.DataFrame.from_dict(estimates, orient="index", columns=CASES).sort_index()
    cases = balance(river, population, warnings)
    sections = sections_by_quantity(cases)
    curves = {
        str(year): pd.DataFrame({"population": posterior.population, "probability": posterior.probability})
        for year, posterior in posteriors.items()
    }
    note = (
        "Mark-recapture estimates are posterior modes with 95% credible limits. The limits do not include uncertainty "
        "in size composition, tag loss, reporting rates or removals."
    )
    return Assessment("mark-recapture", river.name, sections, [note], warnings, curves)


def balance(river: River, population: pd.DataFrame, warnings: list[str]) -> list[dict[str, pd.DataFrame]]:
    """Each quantity by year and size, for the marked population's estimate, lower limit and upper limit in turn."""
    shares = _size_shares(river, population.index, warnings)
    sized = [shares.mul(population[case], axis=0) for case in CASES]
    if not marked_on_arrival(river):
        cases = [{"spawners": fish} for fish in sized]
    else:
        harvest = with_total(river_harvest(river, population.index, warnings))
        estuary = with_total(removed(river, "estuary", population.index, warnings))
        cases = [_after_arrival(river, fish, harvest, estuary) for fish in sized]
        check_survivors(cases[0]["spawners"], sized[0], "Check that year's harvest and recaptures.")
    for case in cases:
        case["spawners"] = case["spawners"].clip(lower=0)
        case["eggs"] = eggs_from(case["spawners"], river.settings)
        case["requirement_met_percent"] = percent_of_requirement(case["eggs"], river.settings)
    return cases


def _after_arrival(
    river: River, fish: pd.DataFrame, harvest: pd.DataFrame, estuary: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    loss = pd.Series(river.settings.removals.poaching_disease.by_name())
    lost = with_total(fish[list(SIZES)] * loss)
    lost[ALL] = lost[ALL].fillna(fish[ALL] * loss.mean())
    quantities = {"population": fish, "returns": fish + estuary, "spawners": fish - lost - harvest}
    return quantities | ({"poaching_disease": lost} if loss.any() else {})


def marked_samples(river: River, raw_recaptures: bool, warnings: list[str]) -> pd.DataFrame:
    """The samples, with `marked` reduced to the marks still at large and `recaptured` raised for unreported tags."""
    settings, counts = river.settings.mark_recapture, ["marked", "examined", "recaptured"]
    defaults = {"share_at_large": 1.0, "median_days": 0.0, "reporting_rate": 1.0}
    table = river.tables.get("mark_recapture", pd.DataFrame()).reindex(columns=["year", *counts, *defaults])
    if len(gaps := table.year[table[counts].isna().any(axis=1)]):
        warnings.append(f"Samples with a blank count are left out: {listed(gaps)}.")
    table = table.dropna(subset=counts)
    if settings.tag_loss_per_day and table.median_days.isna().any():
        raise InputError("Tag loss needs median_days on every line of mark_recapture.csv. Fill them in.")
    table = table.fillna(defaults)
    kept = (1 - settings.tagging_mortality) * (1 - settings.tag_loss_per_day * table.median_days)
    if (kept <= 0).any():
        raise InputError("tag_loss_per_day times median_days is 1 or more, so no tags would be left. Check both.")
    return table.assign(
        marked=table.marked * table.share_at_large * kept,
        recaptured=table.recaptured / (1 if raw_recaptures else table.reporting_rate),
    )


def _posteriors(river: River, samples: pd.DataFrame, warnings: list[str]) -> dict[int, PopulationPosterior]:
    posteriors, grid = {}, river.settings.mark_recapture.grid
    for year, pooled in samples.groupby("year"):
        try:
            posteriors[year] = gazey_staley(pooled.marked, pooled.examined, pooled.recaptured, grid, str(year))
        except NotEnoughData as error:
            warnings.append(error.message)
    recaptures = samples.groupby("year").recaptured.sum()
    if few := [year for year in posteriors if recaptures[year] < FEW_RECAPTURES]:
        warnings.append(
            f"There are fewer than {FEW_RECAPTURES} recaptures in {listed(few)}, so those estimates are imprecise."
        )
    return posteriors


def _scaled_dives(
    river: River, samples: pd.DataFrame, done: list[int], warnings: list[str]
) -> dict[int, tuple[float, float, float]]:
    """The estimate and limits for each year that has a divers' count but no mark-recapture estimate."""
    marked, seen = river.settings.mark_recapture.marked, share_seen(river, samples)
    counts = dive_counts(river)[marked].dropna().drop(done, errors="ignore")
    if seen is None or counts.empty:
        return {}
    share, factor = seen
    warnings.append(
        f"There is no mark-recapture estimate for {listed(counts.index)}. The divers' count is expanded instead, "
        f"using the share of the river covered and an observer efficiency of {share:.0%}."
    )
    if len(empty := counts.index[counts == 0]):
        warnings.append(f"Divers saw no fish in {listed(empty)}, so there is no count to expand.")
    fish = (counts / coverage(river, counts.index) / share)[counts > 0]
    return {year: (n, np.maximum(n / factor, counts[year]), n * factor) for year, n in fish.items()}


def _size_shares(river: River, years: pd.Index, warnings: list[str]) -> pd.DataFrame:
    """The fish of each size per fish in the marked population, from the divers' count or the angling catch."""
    settings = river.settings.mark_recapture
    by_angling = settings.marked == "small" and marked_on_arrival(river)
    seen = (angling_catch(river) if by_angling else river.by_size("dive")).reindex(years)
    large = seen.large / (seen.small + seen.large).replace(0, np.nan)
    if settings.large_share_decimals:
        large = large.round(settings.large_share_decimals)
    if settings.marked == ALL:
        shares = pd.DataFrame({"small": 1 - large, "large": large, ALL: 1.0})
    else:
        shares = with_total(pd.DataFrame({"small": 1.0, "large": large / (1 - large).replace(0, np.nan)}))
    if len(gaps := years[shares.large.isna()]):
        table = "angling.csv" if by_angling else "dive.csv"
        warnings.append(
            f"{table} gives no ratio of large to small salmon for {listed(gaps)}, so large salmon and eggs are not "
            "estimated."
        )
    return shares
