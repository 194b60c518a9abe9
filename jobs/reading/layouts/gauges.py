"""Read downloads from river gauges, which name what they measure by a code, or only in their title."""

import re
from dataclasses import replace

from jobs.reading.base.column_roles import Heading
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import Cells
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import SALMON, SPECIES, fold, gauge_name

# The agencies' own codes. Names are metric unless they say otherwise, so that two units never share a name.
USGS_PARAMETERS = {
    "00060": "flow (cfs)",
    "00065": "level (ft)",
    "00010": "temperature",
    "00011": "temperature (F)",
    "00045": "rain (in)",
}
USGS_STATISTICS = {"00001": "max ", "00002": "min ", "00003": "", "00006": "", "00008": "median ", "00011": ""}
USGS_COLUMN = re.compile(r"(?:\d+|X)_(\d{5})(?:_(\d{5}))?(_cd)?")
# The Water Survey of Canada uses the header PARAM for its archive's codes, and Parameter for its real-time codes.
WSC_PARAMETERS = {
    "param": {"1": "flow", "2": "level"},
    "parameter": {"47": "flow", "6": "flow", "46": "level", "3": "level", "5": "temperature"},
}
STATION = re.compile(r"\d\d[A-Z]{2}[A-Z\d]\d\d|USGS-\d+")
MEASURED = re.compile(r"(stream)?flows?|discharges?|debits?|levels?|niveaux?|temperatures?|rainfall|precipitations?")
ABOUT_FISH = re.compile(rf"\b(fish\w*|poissons?|catch|passage|escapement|counts?|fence|weir|trap|{SPECIES})\b")


def as_gauge(table: Table, options: ReadOptions) -> Table:
    """Name a gauge's readings, and use its station as the site. Any other table is returned unchanged."""
    for column in table.columns:
        if not column.heading.renamed and (coded := USGS_COLUMN.fullmatch(column.heading.text)):
            table = table.swap(column, _usgs_column(column, *coded.groups()))
        elif STATION.fullmatch(column.heading.text) and not (options.count_column or column.heading.renamed):
            table = table.swap(column, column.with_role("covariate"))
    stations = [
        column
        for column in table.having("other", "site")
        if fold(column.heading.text) == "site no" or (column.cells.mostly(STATION.fullmatch))
    ]
    if not (stations or (table.named("param") and table.named("sym"))):
        return table
    if codes := _parameters(table):
        table = _named_by_row(table, *codes)
    if stations and table.first("covariate", "value") and options.kind in (None, "covariates"):
        table = table.swap(stations[0], stations[0].with_role("site"))
        names = {column: gauge_name(column.heading.text) for column in table.having("covariate")}
        for column, name in names.items() if len(set(names.values())) == len(names) else ():
            table = table.swap(column, replace(column, heading=replace(column.heading, text=name)))
    return table


def _usgs_column(column: Column, parameter: str, statistic: str | None, is_flag: str | None) -> Column:
    """Name a USGS column. A cell that says why there is no reading (Ice, Eqp, Ssn and so on) becomes a blank."""
    if is_flag:
        return column.with_role("ignore")
    name = USGS_STATISTICS.get(statistic or "00003", f"{statistic} ") + USGS_PARAMETERS.get(parameter, parameter)
    cells = column.cells.renamed(lambda text: "" if text.isalpha() else text)
    return replace(column, heading=Heading(name, "covariate"), cells=cells)


def _parameters(table: Table) -> tuple[Column, dict[str, str]] | None:
    for key, names in (WSC_PARAMETERS | {"parameter_code": USGS_PARAMETERS}).items():
        if columns := table.named(key):
            return columns[0], names
    return None


def _named_by_row(table: Table, codes: Column, names: dict[str, str]) -> Table:
    """Name the readings by each row's code. The readings are under "Value", or under a column for each month."""
    months = [column for column in table.columns if column.heading.month]
    cells = codes.cells.renamed(
        lambda code: names.get(code.removesuffix(".0")) or names.get(code.zfill(5)) or gauge_name(code)
    )
    if statistics := table.named("statistic_id"):  # a day's highest, mean and lowest are different readings
        of_the_day = statistics[0].cells.map(lambda code: USGS_STATISTICS.get(code.zfill(5), ""), object)
        cells, table = Cells.of(of_the_day + cells.map(str, object)), table.ignoring(statistics)
    if not (months or table.first("value")):
        return table
    table = table.swap(codes, replace(codes.with_role("quantity"), cells=cells))
    for column in months:
        table = table.swap(column, replace(column, heading=replace(column.heading, role="value")))
    if (day := table.first("day")) and not (months or table.first("month", "date")):
        table = table.swap(day, day.with_role("day_of_year"))
    return table


def titled_reading(table: Table, options: ReadOptions) -> str | None:
    """Return what a title such as "Daily discharge" says is measured, unless the title mentions fish."""
    title = fold(f"{table.title} {table.sheet.tab or ''}")
    measured = next(filter(MEASURED.fullmatch, title.split()), None)
    if options.kind == "covariates":
        return measured or "value"
    of_fish = ABOUT_FISH.search(title) or SALMON.search(title)
    return None if options.kind or options.count_column or of_fish or not _nameless(table) else measured


def as_titled(table: Table, options: ReadOptions) -> Table:
    """Give the title's name to the columns that are headed only by a year, a month, an hour or "value"."""
    name = titled_reading(table, options)
    for column in _nameless(table) if name and not table.first("quantity", "covariate") else ():
        if name != "value" or column.heading.role != "value":
            heading = replace(column.heading, text=name or "", role="covariate", renamed=True)
            table = table.swap(column, replace(column, heading=heading))
    return table


def _nameless(table: Table) -> list[Column]:
    """Return the columns of figures, if none of their headers says what they hold."""

    def is_nameless(column: Column) -> bool:
        heading = column.heading
        period = (heading.year or heading.month) and len(fold(heading.text).split()) == 1
        return bool(period) or heading.role == "value" or column.position is None or heading.text[:1].isdigit()

    figures = table.having("count", "value") + [other for other in table.having("other") if other.is_numeric]
    figures = [column for column in figures if not column.heading.is_code]
    return figures if all(map(is_nameless, figures)) else []
