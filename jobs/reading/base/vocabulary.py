"""The English and French words that field crews use in cells. All are compared in their folded form."""

import re
import unicodedata
from itertools import permutations

from forecasts.core.evidence import ALL

SIGNS = str.maketrans({"#": " number ", "%": " percent ", "<": " under ", ">": " over ", "≥": " over ", "œ": "oe"})


def fold(text: str) -> str:
    """Return lower-case words without accents or punctuation: 'Rédibermarins (MSW)' becomes 'redibermarins msw'."""
    if text.isascii() and text.isalnum():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(SIGNS))
    return " ".join(re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter))))


MONTH_NAMES = (
    "january jan janvier janv",
    "february feb fevrier fevr fev",
    "march mar mars",
    "april apr avril avr",
    "may mai",
    "june jun juin",
    "july jul juillet juil juill",
    "august aug aout aou",
    "september sep sept septembre",
    "october oct octobre",
    "november nov novembre",
    "december dec decembre",
)
MONTHS = {name: number for number, names in enumerate(MONTH_NAMES, 1) for name in names.split()}
MONTHS |= {" ".join(pair): MONTHS[pair[0]] for names in MONTH_NAMES for pair in permutations(names.split(), 2)}
WEEKDAY = re.compile(
    "(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|(lun|mer(cre)?|jeu|ven(dre)?|sam(e)?)(di)?|mardi|dim(anche)?"
)

SIZE_CLASSES = {
    "small": re.compile(
        r"\b(small|grilses?|1 ?sw|1 ?hm|one sea winter|madeleineaux?|castillons?|petits?|under 63( ?cm)?)\b"
    ),
    "large": re.compile(r"\b(large|msw|phm|multi sea winter|redibermarins?|grands?(?! total)|over 63( ?cm)?)\b"),
}
# "Salmon" means the large size class when it is contrasted with grilse, and otherwise means the species.
SALMON = re.compile(r"\b(salmon|saumons?)\b")
SPECIES = (
    r"chinook|quinnat|kings?|coho|sockeye|chum|keta|pinks?|steelhead|trout|truites?|shad|aloses?|lamprey|lamproies?"
    r"|eels?|anguilles?|charr?|ombles?|gaspereau|alewife|smolts?|saumoneaux?|kelts?"
)
BYCATCH = (
    r"bass|perch|suckers?|pike|whitefish|grayling|smelts?|sturgeon|carp|dolly|cutthroat|rainbow|brook|brown|fry"
    r"|bars?|meuniers?|brochets?|eperlans?"
)
# Fish that are not adults on their way to spawn.
OTHER_STAGE = re.compile(r"\b(smolts?|saumoneaux?|kelts?|parr|tacons?|fry|alevins?|juveniles?|saumons? noirs?)\b")

UP = re.compile(r"\b(up( ?stream)?|upriver|u s|ascend\w+|amont|montante?s?|montees?)\b")
DOWN = re.compile(
    r"\b(down( ?stream)?|downriver|d s|descend\w+|aval|devalaisons?|devalante?s?|descentes?|fall ?backs?)\b"
)
# An upstream and a downstream trap are two sites.
PLACE = re.compile(r"\b(traps?|fence|weir|site|station|camp|pool|reach|piege|barriere|fosse|secteur)\b")
KEPT = r"kept|removals?|harvest(ed)?|retained|killed|gardee?s?|conservee?s?|recolte\w*|prelev\w+|retenue?s?"
RELEASED = r"released?|remise?s?( a l eau)?|relachee?s?|graciee?s?"

CLOCK = r"\d{1,2}(?::\d\d){1,2}(?:\.\d+)?(?: ?[ap]\.?m\.?)?|\d{1,2} ?(?:h ?(?:\d\d)?|[ap]\.?m\.?)"
TIMES_OF_DAY = r"[ap]\.?m\.?|morning|afternoon|evening|night|noon|dawn|dusk|matin|apr[eè]s.midi|midi|soir|nuit|day|jour"

SUM = re.compile(
    r"(grand |sub ?|sous )?(totals?|totaux)( totaux| total)?|both|combined|tous|toutes|(les )?deux rives"
    r"|(both|all) (sites|sizes|fish|banks|sides|traps|stations|camps|classes)"
)

SUMMARY_LABEL = re.compile(
    r"\b((sub|sous)?tota(ls?|ux)|sum|somme|mean|average|avg|moyenne|median|mediane|min(imum)?|max(imum)?|percent"
    r"|cum(ul\w*)?|to date|ytd|season|saison|(stat ?)?(week|wk)(ly)?|semaine|goal|target|objectif)\b"
    r"|^(notes?|source|remarques?|number)\b"
)

BLANKS = {"", "na", "n a", "nan", "null", "nd", "n d", "nc", "n c", "nr", "s o", "number n a"}
DITTOS = {'"', '""', "''", "〃", "”", "“", "„", "»", "idem", "ditto"}
NO_FISH = re.compile(r"(no|zero|0) (fish|salmon|catch)\b.*|none|nil|nothing|blank|empty|rien|(aucune?|pas de)\b.*")
NOT_COUNTED = re.compile(
    r"\b(out|closed|removed|pulled|flood(ed|ing|s)?|washout|washed|breach(ed)?|inoperable|outage|offline|missing"
    r"|^(ice|glace|eqp)$"
    r"|high (water|flows?)|(fence|weir|trap|sonar|camera|counter) (down|off|open)"
    r"|no (count|counts|data|survey|fishing|report)|not (counted|fish(ed|ing)|operat\w+|checked|installed|available)"
    r"|fermee?s?|crue|enlevee?|retiree?|emportee?|panne|inondee?|hors (service|d usage)|manquante?|hautes eaux"
    r"|non (comptee?|disponible|operee?|relevee?)|(pas de|aucune?) (donnees?|comptage|decompte|releve))\b"
)


def is_not_counted(text: str) -> bool:
    """Return whether a cell means not counted: a blank, a dash, NA, or a remark such as 'fence out'.

    'None' and 'nil' are not included, because they may mean zero.
    """
    if text[:1].isdigit():
        return False
    folded = fold(text)
    return (folded in BLANKS and text not in DITTOS) or (
        bool(NOT_COUNTED.search(folded)) and not re.search(r"\d", folded)
    )


def is_blank(text: str) -> bool:
    return not text[:1].isdigit() and fold(text) in BLANKS


def is_sum(text: str) -> bool:
    return bool(SUM.fullmatch(fold(text)))


def size_class_name(text: str) -> str:
    """Return `small`, `large` or `all` for their synonyms, and any other name unchanged."""
    folded = fold(text)
    if not text or folded == ALL or is_sum(text):
        return ALL
    for name, pattern in SIZE_CLASSES.items():
        if pattern.search(folded) and not SALMON.sub("", pattern.sub("", folded)).strip():
            return name
    return text if SALMON.sub("", folded).strip() or not folded else "large"


# Agencies' species codes. A code is recognised only when it is the whole cell.
SPECIES_CODES = r"chin|chnk|chk|ck|ch|co|sock|sk|sx|pk|cm|sthd|sth|ats|sat|sasa|trm|trf|bt|bkt|bnt|rbt|safo"
FISH_NAME = re.compile(
    rf"\b({SPECIES}|{BYCATCH}|salmo|salvelinus|oncorhynchus|atlantic|grilse)\b|{SALMON.pattern}|^({SPECIES_CODES})$"
)
YES, NO = r"y|yes|o|oui|true|vrai|x", r"n|no|non|false|faux"
ABOUT_THE_GEAR = re.compile(r"\b(status|state|statut|trend|tendance|sonar|counter|fence|weir|gate|position)\b")


def is_day_number(text: str) -> bool:
    return bool(re.fullmatch(r"\d{1,3}(\.0)?", text))


def is_clock(text: str) -> bool:
    return bool(re.fullmatch(rf"({CLOCK})( ?(-|–|to|à) ?({CLOCK}))?|{TIMES_OF_DAY}", text, re.IGNORECASE))


def direction_of(text: str) -> int:
    """Return 1 for upstream, -1 for downstream, and 0 for anything else."""
    words = fold(text)
    if text in ("+", "1", "+1") or words in ("u", "us", "m", "in", "montaison"):
        return 1
    if text in ("-", "-1") or words in ("d", "ds", "out"):
        return -1
    return 0 if PLACE.search(words) else bool(UP.search(words)) - bool(DOWN.search(words))


def fate_of(text: str) -> str:
    """Return 'kept', 'released', or '' for anything else."""
    words = fold(text)
    kept = bool(re.search(rf"\b({KEPT}|keep|kill|tue)\b|^[kg]$", words))
    released = bool(re.search(rf"\b({RELEASED}|returned|rel|c r)\b|^r$", words))
    return "" if kept == released else "kept" if kept else "released"


MOST_LABELS = 40  # a judgement: a column with more distinct cells is not a column of directions or species
ORIGINS = {
    "wild": re.compile(r"\b(wild|natural|naturels?|sauvages?|unclipped)\b"),
    "hatchery": re.compile(r"\b(hatchery|stocked|ecloserie|(ad )?clipped)\b"),
}
# The names of a gauge's readings, and the words that may appear beside a name without changing its meaning.
GAUGE_NAMES = {
    "flow": r"(stream)?flow|discharge|debit",
    "level": r"level|niveau",
    "temperature": r"temp(erature)?",
}
BESIDE_GAUGE_NAMES = r"water|eau|d|de|l|daily|mean|unit|values?|cms|m3|m|s|c|deg"


def origin_in(text: str) -> str:
    """Return 'wild', 'hatchery', or '' if the text says neither or both."""
    origins = [origin for origin, pattern in ORIGINS.items() if pattern.search(fold(text)) or text == origin[0].upper()]
    return origins[0] if len(origins) == 1 else ""


def without_origin(words: str) -> str:
    return " ".join(ORIGINS["wild"].sub("", ORIGINS["hatchery"].sub("", words)).split())


def gauge_name(text: str) -> str:
    """Return `flow`, `level` or `temperature` for their metric synonyms, and any other name unchanged."""
    words = [word for word in fold(text).split() if not re.fullmatch(BESIDE_GAUGE_NAMES, word)]
    fitting = (name for name, pattern in GAUGE_NAMES.items() if all(re.fullmatch(pattern, word) for word in words))
    return next(fitting, text) if words else text
