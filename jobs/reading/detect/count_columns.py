"""Which of several headers most plainly name the count."""

from jobs.reading.base.column_roles import SEA_AGES, Heading
from jobs.reading.base.vocabulary import fold


def best_headings(headings: list[Heading]) -> list[Heading]:
    """Daily figures before running totals, size classes before their sum, and known names before unknown ones."""
    if any(heading.is_daily_count for heading in headings):
        daily = {heading.size_class for heading in headings if heading.is_daily_count} - {None}
        only_to_date = {heading.size_class for heading in headings if daily} - daily - {None}
        headings = [heading for heading in headings if not heading.cumulative or heading.size_class in only_to_date]
    daily_too = {
        (heading.rest, heading.size_class)
        for heading in headings
        if heading.role == "count" and not (heading.cumulative or heading.total)
    }
    headings = [
        heading for heading in headings if not (heading.cumulative and (heading.rest, heading.size_class) in daily_too)
    ]
    classed = _not_nested(_classes(headings))
    species = [heading for heading in headings if heading.is_species]
    if len({heading.size_class for heading in classed}) > 1:
        # Classes of one species are in doubt beside another species; and "wild grilse" does not go with "salmon".
        rivals = [heading for heading in species if classed[0].rest not in ("", heading.rest)]
        return classed + rivals if len({heading.rest for heading in classed}) == 1 else []
    plain = [heading for heading in headings if heading.role == "count" and not heading.rest and not heading.size_class]
    if literal := [heading for heading in plain if fold(heading.text) == "count"]:
        return literal + [heading for heading in plain if heading.renamed and heading not in literal]
    if classed or plain or species:
        totals = [heading for heading in headings if heading.role == "total" and (classed or not plain)]
        return list(dict.fromkeys(classed + plain + species + totals))
    return headings


def _classes(headings: list[Heading]) -> list[Heading]:
    """For each size class, its plainest columns: "grilse" before "total grilse", and that before "clipped grilse"."""

    def doubt(found: Heading) -> tuple[bool, bool]:
        return bool(found.rest), found.total

    classed = [found for found in headings if found.size_class]
    own = sorted((found for found in classed if not found.renamed), key=doubt, reverse=True)
    plainest = {found.size_class: doubt(found) for found in own}
    return [found for found in classed if found.renamed or doubt(found) == plainest[found.size_class]]


def _not_nested(classed: list[Heading]) -> list[Heading]:
    """Small and large make up the adults, and 2SW and 3SW are among the large."""
    own = {heading.size_class for heading in classed if not heading.renamed}
    nested = (SEA_AGES if "large" in own else set()) | ({"adult"} if own >= {"small", "large"} else set())
    return [heading for heading in classed if heading.renamed or heading.size_class not in nested]
