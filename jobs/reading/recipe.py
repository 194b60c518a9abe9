"""A recipe records how a file's layout is read, as data that can be shown, saved and used again."""

from dataclasses import asdict, dataclass, fields, replace
from typing import Any, Literal, Self

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import ROLES
from jobs.reading.base.options import KINDS, NO_OPTIONS, ReadOptions

FORMAT = 1
QUANTITIES = {"counts": ("count",), "removals": ("kept", "released")}
STRICT = {"extra": "forbid"}


class Misfit(InputError):
    """A file's layout is not the one that its recipe describes."""


@dataclass(frozen=True)
class ColumnRule:
    """What one column holds. `source` says whether that came from an option, the header or the cells.

    `parts` are the hours or shifts that add up to the column, and `holds` is the single species that it has held.
    """

    __pydantic_config__ = STRICT
    name: str
    role: str
    source: Literal["option", "header", "cells"]
    size_class: str = ""
    cumulative: bool = False
    parts: tuple[str, ...] = ()
    holds: str = ""


@dataclass(frozen=True)
class FigureRule:
    """A column whose figures are read, with the columns that are added to it and the column that gives its effort.

    `quantity` is empty if another column names it row by row. `unit` and `scale` are as the file stated them.
    """

    __pydantic_config__ = STRICT
    column: str
    quantity: str = ""
    site: str = ""
    plus: tuple[str, ...] = ()
    effort: str = ""
    effort_unit: str = ""
    unit: str = ""
    scale: float = 1.0


@dataclass(frozen=True)
class Layout:
    """One table's columns. In a list of fish, `fish_counts` are any columns that say how many fish a row stands for."""

    __pydantic_config__ = STRICT
    columns: tuple[ColumnRule, ...]
    figures: tuple[FigureRule, ...] = ()
    lists_fish: bool = False
    fish_counts: tuple[str, ...] = ()
    number: int = 0  # its place among the file's tables


@dataclass(frozen=True)
class Recipe:
    """How to read a file. `options` were given by a person, and `found` were settled by the first file's cells."""

    kind: str
    tables: tuple[Layout, ...]
    options: ReadOptions = NO_OPTIONS
    found: ReadOptions = NO_OPTIONS
    sheet: str = ""

    @property
    def all_options(self) -> ReadOptions:
        return self.found.extended(self.options)

    @property
    def figures(self) -> list[FigureRule]:
        return [figure for layout in self.tables for figure in layout.figures]

    def without(self, *keys: str) -> Self:
        """Return the recipe without some options that were true of only one file."""
        return replace(self, options=self.options.without(*keys))

    def to_dict(self) -> dict[str, Any]:
        tables = [
            _set_fields(layout) | {key: [*map(_set_fields, getattr(layout, key))] for key in ("columns", "figures")}
            for layout in self.tables
        ]
        about = {"format": FORMAT, "kind": self.kind} | ({"sheet": self.sheet} if self.sheet else {})
        return about | {"options": self.options.given(), "found": self.found.given(), "tables": tables}

    @classmethod
    def from_dict(cls, saved: dict[str, Any], name: str) -> Self:
        from pydantic import TypeAdapter, ValidationError  # most commands never need it

        if saved.get("format") != FORMAT:
            raise _not_a_recipe(name, f"format = {saved.get('format')}")
        if unknown := saved.keys() - {"format", *(field.name for field in fields(cls))}:
            raise _not_a_recipe(name, min(unknown))
        try:
            tables = TypeAdapter(tuple[Layout, ...]).validate_python(saved.get("tables"))
            options = TypeAdapter(list[dict[str, Any]]).validate_python([saved.get(key, {}) for key in OPTION_TABLES])
        except ValidationError as error:
            problem = error.errors()[0]
            raise _not_a_recipe(name, f"{'.'.join(map(str, problem['loc']))}: {problem['msg']}") from None
        given, detected = map(ReadOptions.from_mapping, options)
        recipe = cls(str(saved.get("kind")), tables, given, detected, str(saved.get("sheet", "")))
        if fault := recipe._fault():
            raise _not_a_recipe(name, fault)
        return recipe

    def _fault(self) -> str | None:
        if self.kind not in KINDS:
            return f"kind = {self.kind}"
        if not self.figures:
            return "figures = []"
        roles = [f"role = {rule.role}" for layout in self.tables for rule in layout.columns if rule.role not in ROLES]
        quantities = [figure.quantity for figure in self.figures]
        odd = [f"quantity = {name}" for name in quantities if name not in QUANTITIES.get(self.kind, quantities)]
        return next(iter(roles + odd), None)

    def to_toml(self) -> str:
        import tomlkit

        return "# How runcast reads one layout of file. Give it to --recipe.\n" + tomlkit.dumps(self.to_dict())

    @classmethod
    def from_toml(cls, text: str, name: str) -> Self:
        import tomllib

        try:
            return cls.from_dict(tomllib.loads(text), name)
        except tomllib.TOMLDecodeError as error:
            raise _not_a_recipe(name, str(error)) from None


OPTION_TABLES = ("options", "found")


def _set_fields(rule: Layout | ColumnRule | FigureRule) -> dict[str, Any]:
    values = asdict(rule)
    return {field.name: values[field.name] for field in fields(rule) if values[field.name] != field.default}


def _not_a_recipe(name: str, cause: str) -> InputError:
    text = Message("{name} is not a recipe that runcast can use ({cause}). Save it again.", name=name, cause=cause)
    return InputError(text.coded("bad_recipe"))
