"""The same river under each variant of its model (DFO Res. Doc. 2003/108, table 7)."""

import pandas as pd

from forecasts.assessment.abundance.diagnostics import MISFIT
from forecasts.assessment.abundance.fit import fit_model
from forecasts.assessment.abundance.report import report
from forecasts.assessment.base.result import Assessment, Row, Section, row
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import Abundance, AbundanceModel
from forecasts.core.evidence import ALL
from forecasts.core.messages import Message, RuncastError

BASE = "(base)"


def sensitivity(river: River, settings: Abundance) -> Assessment:
    """Fit every variant, and add its name to each of its quantities. The result is sound if the base model is."""
    base = _assess(river, settings)
    results, warnings = {BASE: base}, list(base.warnings)
    for name, model in settings.variants.items():
        try:
            results[name] = result = _assess(river, model)
        except RuncastError as error:
            warnings.append(f"Variant {name} is left out. {error.message}")
            continue
        new = [warning for warning in result.warnings if _gist(warning) not in map(_gist, base.warnings)]
        warnings += [f"Variant {name}: {warning}" for warning in new]
    sound = [row(f"sound:{name}", result.sound) for name, result in results.items()]
    sections = [
        Section("Five-year means", _gathered(results, r"(mean_\w+):(.*)", r"\1_\2")),
        Section(
            "Declines", _gathered(results, r"decline_percent:(\d+) years", r"decline_percent_over_\1_years") + sound
        ),
    ]
    notes = [
        "Each variant is fitted by maximum likelihood, with 95% confidence limits. The column 'sound' is 1 if the fit "
        "passed its checks, and 0 if not."
    ]
    notes += [f"{name}: {model.description}." for name, model in settings.variants.items() if model.description]
    totals = pd.DataFrame({name: variant.by_year(settings.declines.of)[ALL] for name, variant in results.items()})
    return Assessment("sensitivity", river.name, sections, notes, warnings, {settings.declines.of: totals}, base.sound)


def _assess(river: River, model: AbundanceModel) -> Assessment:
    return report(river, fit_model(river, model), None, None)


def _gist(warning: str) -> str:
    """A key for comparing warnings. A misfit is known by its series, since its ratios differ in every variant."""
    return warning.values["sigmas"] if isinstance(warning, Message) and warning.code == MISFIT else warning


def _gathered(results: dict[str, Assessment], pattern: str, renamed: str) -> list[Row]:
    rows = []
    for name, result in results.items():
        matching = result.estimates[lambda rows: rows.quantity.str.fullmatch(pattern)]
        quantities = matching.quantity.str.replace(pattern, renamed, regex=True)
        rows += [
            row(f"{quantity}:{name}", match.estimate, se=match.se, limits=(match.lower, match.upper))
            for quantity, match in zip(quantities, matching.itertuples(), strict=True)
        ]
    return rows
