"""Choose which of several headers most clearly name the count."""

from jobs.reading.base.column_roles import SEA_AGES, Heading
from jobs.reading.base.vocabulary import fold


def best_headings(headings: list[Heading]) -> list[Heading]:
    """Return the best headers for the count.

    Daily figures are preferred to running totals, size classes to their sum, and known names to unknown names.
    """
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
        # One species' size classes are in doubt beside another species, and "wild grilse" does not pair with "salmon".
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
    """Return each size class's plainest columns: "grilse" is best, then "total grilse", then "clipped grilse"."""

    def doubt(heading: Heading) -> tuple[bool, bool]:
        return bool(heading.rest), heading.total

    classed = [heading for heading in headings if heading.size_class]
    from_headers = sorted((heading for heading in classed if not heading.renamed), key=doubt, reverse=True)
    plainest = {heading.size_class: doubt(heading) for heading in from_headers}
    return [heading for heading in classed if heading.renamed or doubt(heading) == plainest[heading.size_class]]


def _not_nested(classed: list[Heading]) -> list[Heading]:
    """Drop the size classes that overlap others: small and large make up the adults, and large includes 2SW and 3SW."""
    from_headers = {heading.size_class for heading in classed if not heading.renamed}
    nested = (SEA_AGES if "large" in from_headers else set()) | (
        {"adult"} if from_headers >= {"small", "large"} else set()
    )
    return [heading for heading in classed if heading.renamed or heading.size_class not in nested]
