"""The annual series on which the later methods build: computed by an estimator, or as reported."""

from collections.abc import Callable

from forecasts.assessment.abundance import assess_abundance
from forecasts.assessment.base.eggs import eggs_from
from forecasts.assessment.base.prerequisites import sources
from forecasts.assessment.base.result import Assessment, Row, Section, with_total, yearly
from forecasts.assessment.base.river import River
from forecasts.assessment.returns.angling import assess_angling
from forecasts.assessment.returns.fence import assess_fence
from forecasts.assessment.returns.mark_recapture import assess_mark_recapture
from forecasts.core.evidence import ALL
from forecasts.core.messages import NotEnoughData


def _reported(river: River) -> Assessment:
    rows: list[Row] = []
    for quantity in ("returns", "spawners"):
        sized = with_total(river.by_size("reported", "{}_" + quantity))
        fish = river.column("reported", f"all_{quantity}").to_frame(ALL).combine_first(sized)[sized.columns]
        rows += yearly(quantity, fish)
    rows += yearly("eggs", eggs_from(fish, river.settings))
    return Assessment("reported", river.name, [Section("As reported", rows)])


SOURCES: dict[str, Callable[[River], Assessment]] = {
    "fence": assess_fence,
    "angling": assess_angling,
    "mark-recapture": assess_mark_recapture,
    "reported": _reported,
    "abundance": assess_abundance,
}


def annual_series(river: River, source: str | None, *quantities: str) -> Assessment:
    """The annual series from `source`, or else from the first source that gives these `quantities`."""
    available = sources(river, *quantities)
    if not available or (source and source not in available):
        wanted = " and ".join(quantities) or "series"
        others = f"Its sources are: {', '.join(available)}." if available else "Add reported.csv, or a method's tables."
        raise NotEnoughData(f"{river.name} has no annual {wanted} from {source or 'any source'}. {others}")
    series = SOURCES[source or available[0]](river)
    series.require_sound()
    return series


def provenance(series: Assessment) -> str:
    if series.method == "reported":
        return "The annual series is read from reported.csv, and is not computed from the other tables."
    return f"The annual series comes from the {series.method} method."
