"""The meanings that a person can give a column. Each key is a header with that meaning, as `--column` takes it."""

from forecasts.core.messages import Message

TIMES = {
    "date": Message("date"),
    "week ending": Message("last day of the week"),
    "week starting": Message("first day of the week"),
    "start": Message("first day"),
    "end": Message("last day"),
    "year": Message("year"),
    "month": Message("month"),
    "day": Message("day of the month"),
    "julian": Message("day of the year"),
    "week": Message("week number"),
    "time": Message("time of day"),
}
FISH = {
    "count": Message("count"),
    "small": Message("small salmon"),
    "large": Message("large salmon"),
    "adult": Message("adults"),
    "jack": Message("jacks"),
    "cumulative": Message("count to date"),
    "kept": Message("fish kept"),
    "released": Message("fish released"),
    "caught": Message("fish caught (kept and released)"),
    "returns": Message("returns"),
    "spawners": Message("spawners"),
}
LABELS = {
    "site": Message("site"),
    "size class": Message("size class"),
    "species": Message("species or survey type"),
    "fishery": Message("fishery"),
    "direction": Message("direction (up or down)"),
    "part": Message("part of the day's count"),
    "fate": Message("kept or released"),
}
OTHERS = {
    "effort": Message("effort in rod days"),
    "effort (hours)": Message("effort in hours"),
    "cumulative effort": Message("effort to date"),
    "hours counted": Message("hours counted"),
    "length (cm)": Message("length in cm"),
    "length (mm)": Message("length in mm"),
    "length (in)": Message("length in inches"),
    "tag": Message("tag number"),
    "reading": Message("river gauge reading"),
    "ignore": Message("ignore"),
}
MEANINGS = TIMES | FISH | LABELS | OTHERS
