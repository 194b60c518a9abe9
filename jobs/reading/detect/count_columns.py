"""Which of several headers most plainly name the count."""

from jobs.reading.base.column_roles import SEA_AGES, Heading
from jobs.reading.base.vocabulary import fold


def best_headings(headings: list[Heading]) -> list[Heading]:
    """Daily figures before running totals, size classes before their sum, and known names before unknown ones."""
    if any(found.is_daily_count for found in headings):
        daily = {found.size_class for found in headings if found.is_daily_count} - {None}
        only_to_date = {found.size_class for found in headings if daily} - daily - {None}
        headings = [found for found in headings if not found.cumulative or found.size_class in only_to_date]
    daily_too = {
        (found.rest, found.size_class)
        for found in headings
        if found.role == "count" and not (found.cumulative or found.total)
    }
    headings = [found for found in headings if not (found.cumulative and (found.rest, found.size_class) in daily_too)]
    classed = _not_nested(_classes(headings))
    species = [found for found in headings if found.is_species]
    if len({found.size_class for found in classed}) > 1:
        # Classes of one species are in doubt beside another species; and "wild grilse" does not go with "salmon".
        rivals = [found for found in species if classed[0].rest not in ("", found.rest)]
        return classed + rivals if len({found.rest for found in classed}) == 1 else []
    plain = [found for found in headings if found.role == "count" and not found.rest and not found.size_class]
    if literal := [found for found in plain if fold(found.text) == "count"]:
        return literal + [found for found in plain if found.renamed and found not in literal]
    if classed or plain or species:
        totals = [found for found in headings if found.role == "total" and (classed or not plain)]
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
    own = {found.size_class for found in classed if not found.renamed}
    nested = (SEA_AGES if "large" in own else set()) | ({"adult"} if own >= {"small", "large"} else set())
    return [found for found in classed if found.renamed or found.size_class not in nested]
