"""Densities of fry and parr from electrofishing."""

import numpy as np
import pandas as pd

from forecasts.assessment.base.ols import Z95
from forecasts.assessment.base.prerequisites import require
from forecasts.assessment.base.result import Assessment, Row, Section, row, yearly
from forecasts.assessment.base.river import River
from forecasts.assessment.juveniles.density_effects import density_effects
from forecasts.assessment.juveniles.zippin import zippin
from forecasts.core.messages import InputError, Message, NotEnoughData

AGES = ["age0", "age1", "age2"]
CATCHES = {f"catch_{age}": age for age in AGES}
SITE = ["year", "site"]


def assess_juveniles(river: River) -> Assessment:
    """Fry and parr per 100 m²: by site, as means against the norms, and as year and river effects.

    Sites fished several times get the `zippin` removal estimate. For a single pass (DFO Res. Doc. 2009/080):

        density = intercept + slope * catch in the standard time

    The result's `size_class` holds the age. Fry are age 0; parr are ages 1 and 2 together.

    Parameters
    ----------
    river
        A river with `electrofishing`, `electrofishing_removal` or `juveniles`.
    """
    require("juveniles", river)
    warnings: list[str] = []
    single_sections, single = _single_pass(river, warnings)
    removal_sections, removal = _removal(river, warnings)
    sites = removal.combine_first(single).reindex(columns=["river", *AGES]).reset_index()
    sites = sites.astype(dict.fromkeys(AGES, float)).dropna(subset=AGES, how="all")
    stated = pd.DataFrame({age: river.column("juveniles", age) for age in AGES})
    means = stated.combine_first(sites.groupby("year")[AGES].mean()).dropna(how="all")
    if means.empty:
        raise NotEnoughData(" ".join(warnings) or "The juvenile tables have no catches or densities. Add some.")
    if not means.any(axis=None):
        warnings.append("Every density is zero. Leave a cell blank if there was no survey.")

    fits = [density_effects(sites.rename(columns={age: "density"}), age, warnings) for age in AGES]
    of_norm = yearly("percent_of_norm", _against_norms(river, means))
    sections = [
        *single_sections,
        *removal_sections,
        Section("Mean density by year", yearly("mean_density", means) + of_norm),
        Section("Mean density by river", _by_river(river, sites)),
        Section(
            "Year effects on density (multiplicative; 1 is the average year)",
            [effect for fit in fits for effect in fit["year"]],
        ),
        Section(
            "River effects on density (multiplicative; 1 is the average river)",
            [effect for fit in fits for effect in fit["river"]],
        ),
        Section("F tests of the year and river effects", [effect for fit in fits for effect in fit["tests"]], "list"),
    ]
    norms = river.settings.juveniles
    note = (
        f"Densities are fish per 100 m². The reference densities (norms) are {norms.fry_norm:g} for fry and "
        f"{norms.parr_norm:g} for parr. Limits are 95% confidence limits."
    )
    return Assessment("juveniles", river.name, sections, [note], warnings)


def _table(river: River, name: str, *columns: str) -> pd.DataFrame:
    table = river.tables.get(name, pd.DataFrame()).rename(columns=CATCHES)
    table = table.reindex(columns=[*SITE, "river", *columns, *AGES]).astype(
        {"year": "int64", "site": "str", "river": "str"}
    )
    if len(table) and not table[AGES].any(axis=None):
        raise NotEnoughData(
            f"{name}.csv has no fish in catch_age0, catch_age1 or catch_age2, so there is no density estimate."
        )
    return table.set_index(SITE)


def _site_rows(quantity: str, by_age: pd.DataFrame) -> list[Row]:
    return [row(f"{quantity}:{site}", value, age, year) for (year, site, age), value in by_age.stack().dropna().items()]


def _single_pass(river: River, warnings: list[str]) -> tuple[list[Section], pd.DataFrame]:
    sites, line = _table(river, "electrofishing", "shocking_seconds"), river.settings.juveniles.single_pass
    if sites.empty:
        return [], sites
    if line is None:
        raise InputError(
            "electrofishing.csv needs a calibration from catch to density. In river.toml, give single_pass an "
            "intercept and a slope under [juveniles]."
        )
    if untimed := [f"{site} ({year})" for year, site in sites.index[sites.shocking_seconds.isna()]]:
        warnings.append(f"Density cannot be estimated at sites with no shocking time: {', '.join(untimed)}.")
    cpue = line.seconds * sites[AGES].div(sites.shocking_seconds, axis=0)
    if line.intercept and (zeros := int((cpue == 0).sum(axis=None))):
        warnings.append(
            Message(
                "The calibration turns a catch of zero into a density of {density:.1f}. That applies to {zeros} "
                "single-pass {zeros:estimate|estimates}, and is not evidence that fish were present.",
                density=line.intercept,
                zeros=zeros,
            )
        )
    density = line.intercept + line.slope * cpue
    section = Section(
        "Single-pass catch per unit effort (CPUE) and density",
        _site_rows("cpue", cpue) + _site_rows("density", density),
    )
    return [section], density.assign(river=sites.river)


def _removal(river: River, warnings: list[str]) -> tuple[list[Section], pd.DataFrame]:
    """Estimate densities from several passes.

    These replace the single-pass densities in means and effects, unless the standard error is as large as the estimate.
    """
    passes = _table(river, "electrofishing_removal", "area_m2", "pass")
    densities = passes.groupby(SITE)[["river"]].first().assign(**dict.fromkeys(AGES, np.nan))
    rows = []
    for (year, site), fished in passes.groupby(SITE):
        per_100_m2 = 100 / fished.area_m2.mean()
        for age in fished[AGES].dropna(axis=1, how="all"):
            place = f"{site} in {year}, {age}"
            try:
                fish, se = _depletion(fished, age)
            except NotEnoughData as error:
                warnings.append(f"{place}: {error.message}")
                if fished[age].eq(0).all():
                    densities.loc[(year, site), age] = 0
                continue
            limits = np.array([max(fish - Z95 * se, fished[age].sum()), fish + Z95 * se])
            for quantity, scale in (("removal_number", 1), ("removal_density", per_100_m2)):
                rows.append(row(f"{quantity}:{site}", fish * scale, age, year, se=se * scale, limits=limits * scale))
            if se < fish:
                densities.loc[(year, site), age] = fish * per_100_m2
            else:
                warnings.append(
                    f"{place}: The catches barely decline between passes, so the estimate is too imprecise to use in "
                    "the means."
                )
    return [Section("Removal (Zippin) estimates", rows, "list")], densities


def _depletion(fished: pd.DataFrame, age: str) -> tuple[float, float]:
    numbered = list(fished["pass"]) == list(range(1, len(fished) + 1))
    if not numbered or fished[age].isna().any() or fished.area_m2.isna().all():
        raise NotEnoughData("A removal estimate needs the site's area, and a catch for every pass, numbered from 1.")
    return zippin(fished[age])


def _against_norms(river: River, densities: pd.DataFrame) -> pd.DataFrame:
    """Fry and parr densities as percentages of their norms. If age 2 is never given, age 1 is taken as all parr."""
    norms = river.settings.juveniles
    parr = densities.age1 + densities.age2 if densities.age2.notna().any() else densities.age1
    return 100 * pd.DataFrame({"fry": densities.age0 / norms.fry_norm, "parr": parr / norms.parr_norm})


def _by_river(river: River, sites: pd.DataFrame) -> list[Row]:
    means = sites.groupby(["year", "river"])[AGES].mean()
    return _site_rows("mean_density", means) + _site_rows("percent_of_norm", _against_norms(river, means))
