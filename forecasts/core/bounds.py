"""The ranges of numbers that keys of the settings and cells of a river's tables may take."""

import sys
from dataclasses import dataclass
from typing import Any, get_args

from pydantic_core import core_schema

from forecasts.core.keys import MustBe


@dataclass(frozen=True)
class Bounds:
    """A range of numbers, and its description for errors. A key takes one as `Annotated[float, Bounds(...)]`."""

    words: str
    low: float = 0
    high: float = sys.float_info.max
    open_low: bool = False
    open_high: bool = False

    def __contains__(self, value: float) -> bool:
        above = value > self.low if self.open_low else value >= self.low
        return above and (value < self.high if self.open_high else value <= self.high)

    def __get_pydantic_core_schema__(self, kind: Any, _handler: Any) -> core_schema.CoreSchema:
        """`int` takes whole numbers alone, `float` converts them, and `int | float` keeps a number as written."""

        def check(value: Any) -> float:
            if type(value) not in (int, kind, *get_args(kind)) or value not in self:
                raise MustBe(self.words)
            return float(value) if kind is float else value

        return core_schema.no_info_plain_validator_function(check)


AMOUNT = Bounds("a number, zero or more")
POSITIVE = Bounds("a number above zero", open_low=True)
SHARE = Bounds("a share from 0 to 1", high=1)
RATE = Bounds("a share above 0 and at most 1", high=1, open_low=True)
YEAR = Bounds("a year of four digits", 1000, 9999)
FROM_ONE = Bounds("a whole number from 1", low=1)
