"""What a column's header says that the column holds."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from jobs.reading.base.options import ReadOptions
from jobs.reading.base.vocabulary import MONTHS, SALMON, SIZE_CLASSES, fold

WEEK = r"(week|wk|semaine|sem)"
NUMBER = r"( (number|no|num))?"
NUMBER_OF = r"((no|numero|n) (de )?)?"
# Each pattern must match the whole header, less anything in brackets.
TIME_ROLES = {
    "week_ending": rf"{WEEK} ?(end(ing|ed|s)?|to|au|(se )?terminant|finissant)( date| on| le)?|w e|end of week"
    r"|(date de )?fin (de )?(la )?semaine",
    "week_starting": rf"{WEEK} ?(start\w*|begin\w*|commenc\w+|of|du|debutant)( date| on| le)?|start of week|w c"
    r"|(date de )?debut (de )?(la )?semaine",
    "start": r"(period |date (de )?)?(start|from|begin|debut|du)( ?date| (de )?periode)?|first day",
    "end": r"(period |date (de )?)?(end|to|fin|au)( ?date| (de )?periode)?|last day",
    "date": r"(count|sample|survey|obs|observation)? ?dates?( ?time| heure)?|timestamp|month day|day month|jour mois"
    r"|mm dd|dd mm|jj mm",
    "year": r"(run |return |calendar |iso )?(year|yr)|yyyy|season|annee|an|saison",
    "month": r"month|mo|mon|mm|mois",
    "day": r"day|dd|jour|jj|day of month|period|periode",
    "day_of_year": r"julian( day| date)?|jday|yday|doy|day of (the )?year|jour julien|jour de l annee",
    "iso_week": rf"iso ?{WEEK}{NUMBER}|{NUMBER_OF}{WEEK} iso",
    "standard_week": rf"(standard|std|dfo)( standard)? ?{WEEK}{NUMBER}|{WEEK} (standard|normalisee|mpo)",
    "week": rf"{NUMBER_OF}(stat\w* ?)?{WEEK}{NUMBER}",
}
LABEL_ROLES = {
    "site": r"(count ?|counting )?(site|location|station)( name)?|camp|lieu|emplacement|nom du site",
    "place": r"project|facility|fence|trap|weir|barrier|barriere|piege|fishway|dam|river|riviere|stream",
    "size_class": r"size( ?class| group| category)?|class|classe( de taille)?|taille|categorie|category|sea age"
    r"|age de mer|(life )?stage|stade",
    # Rows that differ in one of these are not one run's counts.
    "species": r"species( name)?|especes?|stock|direction|sens|gear|engin|count type",
    "fishery": r"fishery|pecherie|peche",
    "quantity": r"quantity|name|nom|variable|parameter|parametre|covariate",
    "value": r"value|valeur",
    "note": r"notes?|comments?|remarks?|remarques?|commentaires?|observations?|observer|crew|initials",
    "outside_cv": r"outside cv",
    "ignore": r"ignore",
}
# These may stand among other words; the first that is found gives the role.
FIGURE_ROLES = {
    "statistic": r"percent|pct|proportion|prop|average|avg|moyenne|median|se|sd|length|longueur|weight|poids",
    "effort": r"effort|rod ?days?|rods|angler days?|jours? (de )?(peche|perche)|perches",
    "covariate": r"temp\w*|flow|discharge|debit|level|niveau|height|hauteur|gauge|gage|depth|rain\w*|pluie|precip\w*"
    r"|turbidit\w+|secchi|sst|tide|maree|wind|cfs|cms|salinit\w+|oxygen",
    "released": r"released?|remise?s?( a l eau)?|relachee?s?|graciee?s?",
    "kept": r"kept|removals?|harvest(ed)?|retained|killed|gardee?s?|conservee?s?|recolte\w*|prelev\w+|retenue?s?",
    "returns": r"returns?|retours?",
    "spawners": r"spawners?|geniteurs?|reproducteurs?",
    "eggs": r"eggs?|oeufs?",
    "parr": r"parr( density)?|tacons?",
    "outside": r"outside( forecast)?(?! cv)",
    "outside_cv": r"outside cv",
}
COUNT_WORDS = (
    r"(fish)?counts?|counted|fish|poissons?|catch|captures?|prises?|passages?|escapement|effectifs?|decomptes?"
    r"|denombrements?|comptes?|comptages?|montaisons?|nombre|daily|weekly|quotidien(ne)?s?|journalier|hebdomadaire"
)
FILLERS = r"number|num|no|n|nb|nbre|of|de|des|du|d|the|per|par|day|jour|net|atlantic|atlantique|totals?|totaux|cm"
CUMULATIVE = r"cumm?(ul\w*)?|running( total)?|(year |season )?to date|ytd|season total|a ce jour|a date"
SIZE_LIMIT = r"(under|over) \d+( \d)? ?(kg|lbs?|cm)"
OTHER_CLASSES = {"adult": "adulte?s?", "jack": "jacks?", "2SW": "2 ?sw", "3SW": "3 ?sw"}
SPECIES = (
    r"chinook|kings?|coho|sockeye|chum|pink|steelhead|trout|truites?|shad|aloses?|lamprey|lamproies?|eels?|anguilles?"
    r"|char|ombles?|gaspereau|alewife|smolts?|saumoneaux?|kelts?"
)
DATE_FORMATS = {"dmy": r"\b(dd?|jj) mm?\b(?<!yy mm)", "mdy": r"(?<!yy )(?<!aa )\bmm? (dd?|jj)\b"}
YEAR = re.compile(r"\b(1[89]\d\d|2[01]\d\d)( \d\d\b(?! ?cm))?\b")

DAILY_ROLES = ("date", "start", "end", "week_ending", "week_starting", "day", "day_of_year")
WEEK_ROLES = ("iso_week", "standard_week", "week")


@dataclass(frozen=True)
class Heading:
    """A header's meaning. `rest` holds the words that were not understood, so '' marks a header known in full."""

    text: str
    role: str = "other"
    rest: str = ""
    size_class: str | None = None
    salmon: bool = False
    total: bool = False
    cumulative: bool = False
    year: int | None = None
    month: int | None = None
    renamed: bool = False  # by --column
    catch: bool = False  # a count made of fish kept or released

    @property
    def is_time(self) -> bool:
        return self.role in TIME_ROLES

    @property
    def is_species(self) -> bool:
        return bool(re.search(rf"\b({SPECIES})\b", self.rest))

    @property
    def is_daily_count(self) -> bool:
        known = self.size_class or self.is_species or (self.role == "count" and not self.rest)
        return bool(known) and not (self.cumulative or self.total)

    @property
    def date_order(self) -> str | None:
        """As spelled out in a header such as 'Date (dd/mm/yyyy)' or 'Month/Day'."""
        words = fold(self.text).replace("month day", "mm dd").replace("day month", "dd mm")
        return next((order for order, pattern in DATE_FORMATS.items() if re.search(pattern, words)), None)


def heading(text: str, options: ReadOptions) -> Heading:
    """A header's meaning, or the one that the options give it."""
    if options.date_column and fold(text) == fold(options.date_column):
        known = _describe(text)
        return replace(known, role=known.role if known.role.startswith("week_") else "date", rest="")
    for pair in options.column:
        name, _, meaning = pair.rpartition("=")
        if fold(name) == fold(text):
            return replace(_describe(meaning), text=text, salmon=False, renamed=True)
    return _describe(text)


@lru_cache(maxsize=1024)
def _describe(text: str) -> Heading:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z])(?=\d{4})", " ", text[:200])
    words, bare = fold(spaced), fold(re.sub(r"[(\[].*?[)\]]", " ", spaced))
    for candidate in (words, bare):
        for role, pattern in (TIME_ROLES | LABEL_ROLES).items():
            if re.fullmatch(pattern, candidate):
                return Heading(text, role)
    cumulative, words = _remove(CUMULATIVE, words)
    dated, rest = _remove("date", words)
    if dated and len(rest.split()) <= 4:
        return Heading(text, "date", rest)
    return _figures(Heading(text, cumulative=cumulative), words)


def _figures(found: Heading, words: str) -> Heading:
    years = YEAR.findall(words)
    if len(years) > 2 or (len(years) == 2 and int(years[1][0]) != int(years[0][0]) + 1):
        return replace(found, role="statistic", rest=words)
    words = re.sub(r"^x (?=\d{4}$)", "", words)  # as R renames a column headed by a year
    words = YEAR.sub("", words).strip()
    month = MONTHS.get(words)
    size_class, words = _size_class("" if month else words)
    salmon, words = _remove(SALMON.pattern, words)
    role, words = _role(words)
    counted, words = _remove(COUNT_WORDS, words)
    total = bool(re.search(r"\btota(ls?|ux)\b", words))
    rest = _remove(f"grand|{FILLERS}", words)[1]
    if role == "other" and (counted or size_class or salmon or years or month or found.cumulative):
        role = "count"
    elif role == "other" and total:
        role = "total"
    return replace(
        found,
        role=role,
        rest=rest,
        size_class=size_class,
        salmon=salmon and not size_class,
        total=total,
        year=int(years[0][0]) if years else None,
        month=month,
    )


def _size_class(words: str) -> tuple[str | None, str]:
    patterns = {name: pattern.pattern for name, pattern in SIZE_CLASSES.items()} | OTHER_CLASSES
    names = [name for name, pattern in patterns.items() if _remove(pattern, words)[0]]
    if len(names) != 1:
        return None, words
    return names[0], _remove(f"{patterns[names[0]]}|{SIZE_LIMIT}", words)[1]


def _role(words: str) -> tuple[str, str]:
    for role, pattern in FIGURE_ROLES.items():
        found, rest = _remove(pattern, words)
        if found:
            return role, rest
    return "other", words


def _remove(pattern: str, words: str) -> tuple[bool, str]:
    rest, found = re.subn(rf"\b(?:{pattern})\b", " ", words)
    return bool(found), " ".join(rest.split())
