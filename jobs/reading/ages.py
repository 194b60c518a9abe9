"""Read returns by age into rows of the annual table.

A table has a column for each age, or a row for each age. Its years are years of return, of spawning (a brood table) or
of going to sea. Ages are sea ages (2SW, ocean_2), total ages (age_4), or freshwater and sea ages together (1.2).
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from forecasts.core.evidence import ALL, ANNUAL_COLUMNS, SEA_AGE, TOTAL_AGE
from forecasts.core.messages import InputError, Message
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import decimal_marks, readings
from jobs.reading.base.options import FIRST_YEAR, LAST_YEAR, NO_OPTIONS
from jobs.reading.base.sheet import Sheet, shown
from jobs.reading.base.vocabulary import fold
from jobs.reading.formats.detect import open_sheets

# Judgements.
HEADER_ROWS = 20  # the header must be within this many rows of the top
NEGLIGIBLE = 0.05  # a year that lacks no more than this share of an age's usual fish still counts as complete

# These are matched against folded text, in which "1.2" is "1 2".
YEARS = {
    "brood": r"brood( ?(year|yr))?|by|(spawning|spawn|parent) year|annee de (ponte|fraie)",
    "smolt": r"(smolt|ocean entry|outmigration) ?(year|yr)|annee de smoltification",
    "return": r"((return|run) ?)?(year|yr)|year of return|season|annee( de (retour|montaison))?|saison",
}
AGE_COLUMNS = {
    "sea": r"(sea|ocean|marine|salt ?water) ?(age|winters|years)|sw|age (de|en) mer",
    "fresh": r"(fresh ?water|fw|river|smolt) ?age|age (de|en) riviere",
    "total": r"total age|age total",
    "any": r"age( class| group)?",
}
FISH = r"(returns?|retours?|fish|salmon|saumons?|run|numbers?|nombre|count|abundance|value|n)"
SEA = r"(?:ocean|sea|marine|salt|sw|hm|x)(?: ?(?:age|winters?))?"
BLANK = ("", "na", "n a", "nan", "nd")
SUMMARY = r"(total|mean|average|avg|median|moyenne)\b.*"


@dataclass(frozen=True)
class Age:
    """A fish's years in fresh water, at sea, and in total, as far as the table gives them."""

    fresh: int | None = None
    sea: int | None = None
    total: int | None = None

    @property
    def quantity(self) -> str:
        return f"{TOTAL_AGE}{self.total}" if self.sea is None else f"{SEA_AGE}{self.sea}"

    def years_since(self, event: str) -> int | None:
        """Return the years from the event (brood, smolt or return) to the return, or None if the age does not say."""
        if event == "brood":  # the first winter is spent in the gravel, and is in neither age
            return self.total if self.fresh is None or self.sea is None else self.fresh + self.sea + 1
        return self.sea if event == "smolt" else 0


def read_ages(data: bytes, name: str) -> pd.DataFrame:
    """Return the rows of a file that the user says holds returns by age."""
    rows = ages_in(open_sheets(data, name, NO_OPTIONS, ReadLog()))
    if rows is None:
        raise _refusal(
            Message(
                "{name} is not a table of returns by age. Give it the column headers year,ocean_1,ocean_2,ocean_3 or "
                "year,1SW,2SW,3SW, or give a row for each age as year,age,returns.",
                name=name,
            )
        )
    return rows


def ages_in(sheets: Sequence[Sheet]) -> pd.DataFrame | None:
    """Return the first table of ages as annual rows with their `line`, or None. A faulty table is refused."""
    for sheet in sheets:
        for header in range(min(HEADER_ROWS, len(sheet.lines))):
            headings = [fold(text) for text in sheet.row(header)]
            years = _columns(headings, YEARS)
            event = next((name for name in ("return", "brood", "smolt") if name in years), None)
            if event and (cells := list(_cells(sheet, header, headings, years[event], event))):
                return _by_return_year(sheet, cells, years[event], event)
    return None


def _columns(headings: list[str], patterns: dict[str, str]) -> dict[str, int]:
    """Return the first column that matches each pattern, for the patterns that match any."""
    last_first = list(enumerate(headings))[::-1]
    return {name: at for name, pattern in patterns.items() for at, text in last_first if re.fullmatch(pattern, text)}


def _age(text: str, bare: str | None = None) -> Age | None:
    """Parse the age in a folded heading or cell. `bare` says which kind of age a number on its own is."""
    text = re.sub(rf"^{FISH} | {FISH}$", "", text)
    if match := re.fullmatch(rf"(?:age )?{SEA} ?(\d)|(?:age )?(\d) ?{SEA}", text):
        return Age(sea=int(match[1] or match[2]))
    if match := re.fullmatch(r"(?:age|a|r)? ?(\d) (\d)", text):
        return Age(int(match[1]), int(match[2]))
    if match := re.fullmatch(r"(total )?age ?(\d)", text):
        return Age(total=int(match[2]))
    if bare and (match := re.fullmatch(r"(\d)( 0)?", text)):
        return Age(**{bare: int(match[1])})
    return Age(sea=2) if text in ("msw", "phm") else None


def _cells(sheet: Sheet, header: int, headings: list[str], year: int, event: str) -> Iterator[tuple[int, int, Age]]:
    """Yield the row, column and age of each figure."""
    rows = [
        row
        for row in range(header + 1, len(sheet.lines))
        if any(sheet.row(row)) and not re.fullmatch(SUMMARY, fold(sheet.columns[year][row]))
    ]
    across = {column: age for column, text in enumerate(headings) if (age := _age(text))}
    if any(age.sea == 2 and "2" in headings[column] for column, age in across.items()):  # then MSW is a subtotal
        across = {column: age for column, age in across.items() if re.search(r"\d", headings[column])}
    if len(across) > 1:
        yield from ((row, column, age) for row in rows for column, age in across.items())
        return
    ages, fish = _columns(headings, AGE_COLUMNS), _columns(headings, {"fish": FISH}).get("fish")
    kind = next((name for name in ("sea", "any", "total") if name in ages), None)
    if kind is None or fish is None:
        return
    bare = kind if kind != "any" else "total" if event == "brood" else "sea"
    for row in rows:
        text = sheet.columns[ages[kind]][row]
        age = _age(fold(text.removesuffix(".0") if kind != "any" else text), bare)
        if age is None and re.fullmatch(SUMMARY, fold(text)):
            continue
        if age is None:
            place = sheet.place(sheet.lines[row], ages[kind])
            raise _refusal(
                Message("{place}: '{text}' is not an age. Write it as 2, 2SW or 1.2.", place=place, text=shown(text))
            )
        fresh = _age(fold(sheet.columns[ages["fresh"]][row]), "fresh") if "fresh" in ages else None
        yield row, fish, Age(fresh.fresh, age.sea, age.total) if fresh else age


def _by_return_year(sheet: Sheet, cells: list[tuple[int, int, Age]], year_column: int, event: str) -> pd.DataFrame:
    """Return the fish by year of return and age, with the freshwater ages added up.

    A sum that lacks one of its usual parts, as at either end of a brood table, is left out.
    """
    marks = decimal_marks([[sheet.columns[column][row] for row, column, _ in cells]])
    mark = "comma" if marks == {"comma"} else "point"
    figures: dict[tuple[int, Age], tuple[float, int]] = {}
    for row, column, age in cells:
        line, text = int(sheet.lines[row]), sheet.columns[column][row]
        year, later = _year(sheet, row, year_column), age.years_since(event)
        if later is None:
            raise _refusal(
                Message(
                    "{name} does not say in which year each age returned. Give the return year, or both the freshwater "
                    "and the sea age, as in 1.2.",
                    name=sheet.name,
                )
            )
        if fold(text) in BLANK:
            continue
        place, fish = sheet.place(line, column), readings(text).get(mark, -1)
        if fish < 0:
            raise _refusal(
                Message(
                    "{place}: '{text}' is not a number of fish. Correct it, or leave the cell blank.",
                    place=place,
                    text=shown(text),
                )
            )
        if (year + later, age) in figures:
            raise _refusal(
                Message(
                    "{place}: this age is given twice for {year}. Give the returns of only one stock.",
                    place=place,
                    year=year,
                )
            )
        figures[year + later, age] = fish, line
    parts = pd.DataFrame(
        [(year, age.quantity, str(age), *figure) for (year, age), figure in figures.items()],
        columns=["year", "quantity", "part", "value", "line"],
    )
    if parts.empty or _are_shares(parts):
        raise _refusal(
            Message(
                "{name} has no numbers of fish by age. Give numbers of fish, not shares of the run.", name=sheet.name
            )
        )
    usual = parts.groupby("part")["value"].transform("mean")
    rows = parts.assign(usual=usual).groupby(["year", "quantity"], as_index=False)
    rows = rows.agg(value=("value", "sum"), line=("line", "min"), usual=("usual", "sum"))
    in_full = parts.assign(usual=usual).drop_duplicates("part").groupby("quantity")["usual"].sum()
    is_whole = (rows["usual"] >= (1 - NEGLIGIBLE) * rows["quantity"].map(in_full)) | (event == "return")
    return rows[is_whole].assign(size_class=ALL)[[*ANNUAL_COLUMNS, "line"]].astype(ANNUAL_COLUMNS)


def _year(sheet: Sheet, row: int, column: int) -> int:
    text = sheet.columns[column][row]
    if not re.fullmatch(r"\d{4}(\.0)?", text) or not FIRST_YEAR <= int(text[:4]) <= LAST_YEAR:
        place = sheet.place(sheet.lines[row], column)
        raise _refusal(
            Message("{place}: '{text}' is not a year. Write it in four digits.", place=place, text=shown(text))
        )
    return int(text[:4])


def _are_shares(parts: pd.DataFrame) -> bool:
    totals = parts.groupby("year")["value"].sum()
    return len(totals) > 2 and bool(totals.between(0.97, 1.03).all() or totals.between(98, 102).all())


def _refusal(message: Message) -> InputError:
    return InputError(message.coded("bad_ages"))
