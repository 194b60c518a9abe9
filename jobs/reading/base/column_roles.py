"""Work out what a column holds from its header."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from jobs.reading.base.options import ReadOptions
from jobs.reading.base.units import HOURS, Unit, split_scale, unit_in
from jobs.reading.base.vocabulary import DOWN, KEPT, MONTHS, ORIGINS, RELEASED, SALMON, SIZE_CLASSES, SPECIES, UP, fold

WEEK = r"(week|wk|semaine|sem)"
NUMBER = r"( (number|no|num))?"
NUMBER_OF = r"((no|numero|n) (de )?)?"
DURATION = r"(hours|hrs|heures|minutes|mins?)"
# Each pattern must match the whole header, apart from anything in brackets.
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
    "place": r"project|facility|fence|trap|weir|barrier|barriere|piege|fishway|dam|river|riviere|stream"
    r"|(river|stream) name|cours d eau",
    "size_class": r"size( ?class| group| category)?|class|classe( de taille)?|taille|categorie|category|sea age"
    r"|age de mer|(life )?stage|stade",
    # Rows that differ in one of these roles are not counts of the same run.
    "species": r"(fish )?(species|spp?|taxon)( ?(name|code|id))?|((code|nom) (de l )?)?especes?|common name|stock"
    r"|gear|engin|count type",
    "direction": r"(fish |travel |swim\w* )?(dir|direction)( of \w+)?|sens( d[eu] \w+)?|up down",
    # Rows that differ in one of these four roles are different fish of the same run.
    "angler": r"(nom du )?(angler|pecheur|fisher)( name| id)?|(licen[cs]e|permis)( no| number)?",
    "part": r"part|sexe?|gender|origine?|bank|rive|side|pool|fosse|beat",
    "time": r"(\w+ ?)?time|time of \w+|hour|hr|heure( de \w+)?|hh mm( ss)?"
    rf"|(shift|quart|set|lift|haul|drift|levee){NUMBER}",
    "tag": rf"{NUMBER_OF}((pit|floy|carlin|radio) ?)?(tag|pit|etiquette|marque)( ?(id|code))?{NUMBER}",
    "length": r"((fork|total|fish|est|estimated|mef) ?)?(length|len|lgth)( ?(cm|mm|in|m))?"
    r"|(fl|tl|lf|lt|meft?)( ?[cm]m)?|l [cm]m|longueur( totale| (a la )?fourche| estimee)?( [cm]m)?",
    "fate": r"fate|disposition|outcome|devenir|sort",
    "unit": r"(effort )?units?( of measure)?|unites?|uom",
    "fishery": r"fishery|pecherie|peche",
    "quantity": r"quantity|name|nom|variable|parameter|parametre|covariate",
    "value": r"value|valeur",
    "note": r"notes?|comments?|remarks?|remarques?|commentaires?|observations?|observer|crew|initials"
    r"|count status|gap reason|crew note",
    "hours": rf"((no|number|nombre) (of |d )?)?{DURATION} (counted|operat\w+|observed|sampled|monitored|reviewed"
    rf"|(in|of|d) operation|comptees|de comptage)|(count(ing)?|operating|sampl\w+|observation) {DURATION}",
    "outside_cv": r"outside cv",
    "ignore": r"ignore",
}
# These patterns may match any part of a header. The first pattern that matches gives the role.
FIGURE_ROLES = {
    "covariate": r"temp(?!s\b)\w*|(stream|out|in)?flow|discharge|debits?|level|niveau|height|hauteur|gauge|gage|depth"
    r"|rain(?!bow)\w*|pluie|precip\w*|turbidit\w+|conductivit\w+|secchi|sst|tide|maree|wind|salinit\w+|oxygen"
    r"|^((mean|daily) )*q$|^reading$",
    "statistic": r"percent|pct|proportion|prop|average|avg|moyenne|median|se|sd|length|longueur",
    "effort": r"effort|rod ?days?|rods|angler days?|jours? (de )?(peche|perche)|perches"
    r"|(rod|angler|angling|fishing) ?(hours?|hrs)|(hours?|hrs) fished|heures? (de )?(peche|perche)",
    "released": RELEASED,
    "kept": rf"{KEPT}|landings|debarquements?",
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
    r"|pieces|pcs|qty"
)
FILLERS = r"number|num|no|n|nb|nbre|of|de|des|du|d|the|per|par|day|jour|net|atlantic|atlantique|totale?s?|totaux|tot|cm"
CUMULATIVE = r"cumm?(ul\w*)?|running( total)?|(year |season )?to date|ytd|season total|a ce jour|a date"
SIZE_LIMIT = r"(under|over) \d+( \d)? ?(kg|lbs?|cm)"
OTHER_CLASSES = {"adult": "adulte?s?", "jack": "jacks?", "2SW": "2 ?sw", "3SW": "3 ?sw"}
SEA_AGES = {"2SW", "3SW"}
# The known words that may follow a size in a header.
SAID_OF_FISH = "|".join(
    [
        *(pattern.pattern for pattern in (SALMON, UP, DOWN, *SIZE_CLASSES.values(), *ORIGINS.values())),
        *FIGURE_ROLES.values(),
        *OTHER_CLASSES.values(),
        *(COUNT_WORDS, FILLERS, SPECIES, "under|over|males?|fem\\w+|echappements?|rive"),
    ]
)
# Headers that runcast recognises but does not use. A code describes the record, not the river.
FLAGS = r"code|cd|grade|qa|qc|qualit\w+|qualifi\w+|flag|sym|symbole?|approv\w+|approbation"
CODES = re.compile(
    rf"\b({FLAGS}|id|identifier|param(eter|etre)?"
    r"|(site|station) (no|number)|lat(itude)?|lon(g|gitude)?|^[xy]$|position"
    r"|row|line|page|file(name)?|fichier|record)\b"
)
CONDITIONS = r"weather|meteo|air|water(?! (body|name))|eau|clouds?|sky|moon|lune|ph|visibilit\w+|clarity|pressure"
# Headers for conditions, people, the instrument, and details of a sampled fish. None of them says whether a fish
# belongs to the run.
DETAILS = re.compile(
    rf"\b({CONDITIONS}|weekday|tz"
    r"|anglers?|pecheurs?|guides?|technician|operat(or|eur)|observateur|equipe|reviewer|staff|by|par"
    r"|licen[cs]es?|permits?"
    r"|fly|flies|mouche|lure|bait"
    r"|frame|range|r m|theta|aspect|pan|tilt|roll|beam|dr|ts|db|speed|velocity|vitesse|signal"
    r"|pss|channel|motion|confidence"
    r"|video|image|photo|camera|thickness|distance"
    r"|age|scales?|ecailles?|dna|adn|genetics?|tissue|samples?|sampled|echantillon|condition|etat|maturity|colou?r|girth"
    r"|(ad ?)?clip\w*|adipose|adipeuse|fin|marks?|tagged|lice|poux|scars?|wounds?|injur\w+|blessures?)\b"
)
FISH_ROLES = ("count", "total", "kept", "released", "returns", "spawners", "eggs", "outside", "value", "other")
DATE_FORMATS = {"dmy": r"\b(dd?|jj) mm?\b(?<!yy mm)", "mdy": r"(?<!yy )(?<!aa )\bmm? (dd?|jj)\b"}
YEAR = re.compile(r"\b(1[89]\d\d|2[01]\d\d)( \d\d\b(?! ?cm))?\b")

ROLES = {*TIME_ROLES, *LABEL_ROLES, *FIGURE_ROLES, *FISH_ROLES, "weight"}
DAILY_ROLES = ("date", "start", "end", "week_ending", "week_starting", "day", "day_of_year")
WEEK_ROLES = ("iso_week", "standard_week", "week")


@dataclass(frozen=True)
class Heading:
    """A header's meaning. `rest` holds the words that were not understood, and is '' if every word was."""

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
    unit: Unit = Unit()  # noqa: RUF009, because a Unit is immutable
    below: str = ""  # its cell in a row of units
    weighs: str = ""  # for a weight, the role that the column would have had as a number of fish

    @property
    def is_time(self) -> bool:
        return self.role in TIME_ROLES

    @property
    def is_species(self) -> bool:
        return bool(re.search(rf"\b({SPECIES})\b", self.rest))

    @property
    def is_code(self) -> bool:
        return self.role == "other" and bool(CODES.search(fold(_spaced(self.text))))

    @property
    def is_detail(self) -> bool:
        return self.role == "other" and not self.is_species and bool(DETAILS.search(fold(_spaced(self.text))))

    @property
    def is_condition(self) -> bool:
        return self.role == "other" and bool(re.search(rf"\b({CONDITIONS})\b", self.rest))

    @property
    def is_caught(self) -> bool:
        """Whether the column holds the kept and the released fish together."""
        return self.role in ("other", "count", "total") and self.rest in ("caught", "landed") and not self.cumulative

    @property
    def is_number(self) -> bool:
        """Whether the header is only 'N', 'No.' or the like, which may be a number of fish or a row number."""
        return self.role == "other" and not self.rest and bool(fold(self.text))

    @property
    def is_daily_count(self) -> bool:
        known = self.size_class or self.is_species or (self.role == "count" and not self.rest)
        return bool(known) and not (self.cumulative or self.total)

    @property
    def date_order(self) -> str | None:
        """The order that a header such as 'Date (dd/mm/yyyy)' or 'Month/Day' spells out, if any."""
        words = fold(f"{self.text} {self.below}").replace("month day", "mm dd").replace("day month", "dd mm")
        return next((order for order, pattern in DATE_FORMATS.items() if re.search(pattern, words)), None)


def heading(text: str, options: ReadOptions, position: int | None = None, unit: str = "") -> Heading:
    """Return a header's meaning, or the meaning that the options give it. `unit` is its cell in a row of units."""
    from_header = replace(with_unit(_describe(text), unit_in(f"({unit})")), below=unit) if unit else _describe(text)
    if options.date_column and is_named(text, position, options.date_column):
        return replace(from_header, role=from_header.role if from_header.role.startswith("week_") else "date", rest="")
    for pair in options.column:
        name, _, meaning = pair.rpartition("=")
        if is_named(text, position, name):
            meant = _describe(meaning)
            scale = meant.unit.scale if meant.unit.scale > 1 else from_header.unit.scale  # thousands stay thousands
            name = meant.unit.name or (from_header.unit.name if meant.role == "length" else "")
            return replace(meant, text=text, salmon=False, renamed=True, unit=Unit(name, scale))
    return from_header


def is_named(text: str, position: int | None, name: str) -> bool:
    """Return whether `name` refers to a column: by its header, either language of the header, or a place like '#3'."""
    if position is not None and name.strip() == f"#{position + 1}":
        return True
    return bool(text) and fold(name) in map(fold, [text, *text.split(" / "), *_languages(text)])


def with_unit(meaning: Heading, unit: Unit) -> Heading:
    """Add a unit to a heading. A weight, or a reading in m3/s, is not a number of fish, whatever the header says."""
    meaning = replace(meaning, unit=Unit(meaning.unit.name or unit.name, max(meaning.unit.scale, unit.scale)))
    if meaning.role in FISH_ROLES and unit.name == "weight":
        return replace(meaning, role="weight", weighs=meaning.role)
    if meaning.role in FISH_ROLES and meaning.role != "value" and unit.name == "water":
        return replace(meaning, role="covariate")
    return meaning


def _spaced(text: str) -> str:
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z])(?=\d{4})", " ", text[:200])


@lru_cache(maxsize=1024)
def _describe(text: str) -> Heading:
    languages = _languages(text)
    meaning = _in_one_language(languages[0] if languages else text)
    return with_unit(replace(meaning, text=text), unit_in(_spaced(text)))


@lru_cache(maxsize=1024)
def _languages(text: str) -> tuple[str, ...]:
    """Return the halves of a bilingual header, with the better understood half first, or () for any other header.

    'Month/Day' is not bilingual, because its halves mean different things.
    """
    words = fold(_spaced(text)).split()
    for cut in range(1, min(len(words), 6)):
        first, second = " ".join(words[:cut]), " ".join(words[cut:])
        if _label_role(first) and _label_role(first) == _label_role(second):
            return first, second
    halves = re.split(r" [/|] " if " / " in text else r"[/|]", text)
    if len(halves) != 2 or _label_role(" ".join(words)):
        return ()
    for known, other in (halves, halves[::-1]):
        if _translates(_in_one_language(known), _in_one_language(other), spaced=" / " in text):
            return known, other
    return ()


def _translates(known: Heading, other: Heading, spaced: bool) -> bool:
    """Return whether `other` adds nothing to `known`. 'Fish/hour' is a rate, and 'Salmon/trout' is two species."""
    if known.rest or known.role == "other" or other.is_species or unit_in(other.text).name in HOURS:
        return False
    if _label_role(fold(known.text)):
        return (other.role == known.role or bool(other.rest)) and (spaced or known.role in ("year", "date"))
    unknown = other.role == "other" and not (other.is_detail or other.is_code)
    return spaced and (unknown or replace(other, text=known.text, rest="", salmon=known.salmon) == known)


def _label_role(words: str) -> str | None:
    return next((role for role, pattern in (TIME_ROLES | LABEL_ROLES).items() if re.fullmatch(pattern, words)), None)


def _in_one_language(text: str) -> Heading:
    _, unscaled = split_scale(_spaced(text))
    words, bare = fold(unscaled), fold(re.sub(r"[(\[].*?[)\]]", " ", unscaled))
    if role := _label_role(words) or _label_role(bare):
        return Heading(text, role)
    cumulative, words = _remove(CUMULATIVE, words)
    dated, rest = _remove("date", words)
    if dated and len(rest.split()) <= 4:
        return Heading(text, "date", rest)
    return _figures(Heading(text, cumulative=cumulative), words)


def _figures(meaning: Heading, words: str) -> Heading:
    years = YEAR.findall(words)
    if len(years) > 2 or (len(years) == 2 and int(years[1][0]) != int(years[0][0]) + 1):
        return replace(meaning, role="statistic", rest=words)
    words = re.sub(r"^x (?=\d{4}$)", "", words)  # as R renames a column headed by a year
    words = YEAR.sub("", words).strip()
    month = MONTHS.get(words)
    size_class, words = _size_class("" if month else _with_names_whole(words, meaning.text))
    words = words.replace("_", " ")
    salmon, words = _remove(SALMON.pattern, words)
    role, words = _role(words)
    if role == "covariate" and re.search(rf"\b(percent|pct|se|sd|{FLAGS})\b", words):
        role = "statistic"
    counted, words = _remove(COUNT_WORDS, words)
    total = bool(re.search(r"\b(tota(le?s?|ux)|tot)\b", words))
    rest = _remove(f"grand|{FILLERS}", words)[1]
    if role == "other" and re.search(r"\b(id|identifi\w+)\b", rest):  # "Fish ID" is not a count of fish
        return replace(meaning, rest=rest)
    if role == "other" and (counted or size_class or salmon or years or month or meaning.cumulative):
        role = "count"
    elif role == "other" and total:
        role = "total"
    return replace(
        meaning,
        role=role,
        rest=rest,
        size_class=size_class,
        salmon=salmon and not size_class,
        total=total,
        year=int(years[0][0]) if years else None,
        month=month,
    )


def _with_names_whole(words: str, text: str) -> str:
    """Join the two words of a place name such as 'Grand Pabos', so that 'Grand' is not read as a size class."""

    def joined(name: re.Match[str]) -> str:
        describes_fish = re.search(rf"\b({SAID_OF_FISH})\b", name[2]) or re.search(r"ée?s?\b", text.lower())
        return name[0] if describes_fish else name[0].replace(" ", "_")

    words = re.sub(r"\b(small|large) (?=(river|creek|brook|lake|bay|falls|point)\b)", r"\1_", words)
    return re.sub(r"\b(grand|petit) ([^\W\d]+)", joined, words)


def _size_class(words: str) -> tuple[str | None, str]:
    patterns = {name: pattern.pattern for name, pattern in SIZE_CLASSES.items()} | OTHER_CLASSES
    names = [name for name, pattern in patterns.items() if _remove(pattern, words)[0]]
    if len(names) != 1:
        return None, words
    return names[0], _remove(f"{patterns[names[0]]}|{SIZE_LIMIT}", words)[1]


def _role(words: str) -> tuple[str, str]:
    for role, pattern in FIGURE_ROLES.items():
        matched, rest = _remove(pattern, words)
        if matched and not (role == "covariate" and re.search(r"\b(count|fish|catch)\b", words)):  # Wind River count
            return role, rest
    return "other", words


def _remove(pattern: str, words: str) -> tuple[bool, str]:
    rest, matches = re.subn(rf"\b(?:{pattern})\b", " ", words)
    return bool(matches), " ".join(rest.split())
