"""Spawners and eggs against the conservation requirement."""

import pandas as pd

from forecasts.assessment.base.eggs import egg_requirement, percent_of_requirement, spawner_targets
from forecasts.assessment.base.prerequisites import require, sources
from forecasts.assessment.base.result import Assessment, Section, row, yearly
from forecasts.assessment.base.river import River
from forecasts.assessment.status.annual_series import annual_series, provenance
from forecasts.core.evidence import ALL

CASES = ("estimate", "lower", "upper", "se")


def assess_requirement(river: River, *, source: str | None = None) -> Assessment:
    """The egg requirement, the spawners that meet it, and the share of it met each year (DFO Res. Doc. 94/3).

        requirement = habitat * eggs per m²        share met = sum over sizes of spawners * eggs per fish / requirement

    Parameters
    ----------
    river
        A river with a `[requirement]`.
    source
        The method that gives the annual series, or `reported`. By default, the `series` setting.
    """
    require("requirement", river)
    eggs, targets = egg_requirement(river.settings), spawner_targets(river.settings)
    stated = [row("egg_requirement", eggs)] if eggs else []
    stated += [row("spawners_required", fish, size) for size, fish in targets.items()]
    sections = [Section("Conservation requirement", stated, "list")]
    if not (source or sources(river, "spawners")):
        lacking = "The river has no annual spawner estimates to compare with its requirement."
        return Assessment("requirement", river.name, sections, warnings=[lacking])

    series = annual_series(river, source, "spawners")
    spawners, laid = ([series.by_year(name, case) for case in CASES] for name in ("spawners", "eggs"))
    of_eggs = [percent_of_requirement(case, river.settings) for case in laid]
    of_targets = [100 * case[list(targets)] / pd.Series(targets) for case in spawners]
    met = of_eggs if of_eggs[0].notna().any(axis=None) else [case.reindex(columns=[ALL]) for case in of_targets]
    years = [row("years_assessed", met[0][ALL].count()), row("years_met", (met[0][ALL] >= 100).sum())]
    sections += [
        Section(
            "Egg deposition, and percentage of the requirement met",
            yearly("eggs", *(case[[ALL]] for case in laid)) + yearly("requirement_met_percent", *met),
        ),
        Section(
            "Spawners, and percentage of the spawning target met",
            yearly("spawners", *spawners) + yearly("target_met_percent", *of_targets),
        ),
        Section("Years in which the requirement was met", years if met[0][ALL].count() else [], "list"),
    ]
    return Assessment("requirement", river.name, sections, [provenance(series), *series.notes], series.warnings)
