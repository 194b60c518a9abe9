"""A river's constants. Each class is a section of `river.toml`, and each field one of its keys."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Generic, Literal, TypeVar

from forecasts.core.messages import InputError, Message

SIZES = ("small", "large")
T = TypeVar("T")


@dataclass(frozen=True)
class Bounds:
    """The numbers that a setting or a cell may take, and how to say so."""

    words: str
    low: float = 0
    high: float = float("inf")
    open_low: bool = False
    open_high: bool = True

    def __contains__(self, value: float) -> bool:
        above = value > self.low if self.open_low else value >= self.low
        return above and (value < self.high if self.open_high else value <= self.high)


AMOUNT = Bounds("a number, zero or more")
POSITIVE = Bounds("a number above zero", open_low=True)
SHARE = Bounds("a share from 0 to 1", high=1, open_high=False)
RATE = Bounds("a share above 0 and at most 1", high=1, open_low=True, open_high=False)
YEAR = Bounds("a year of four digits", 1000, 10_000)

Amount = Annotated[float, AMOUNT]
Positive = Annotated[float, POSITIVE]
Share = Annotated[float, SHARE]
Rate = Annotated[float, RATE]
Loss = Annotated[float, Bounds("a share from 0 to less than 1", high=1)]
Year = Annotated[int, YEAR]
Years = Annotated[int, Bounds("a whole number of years from 1 to 200", 1, 201)]
Source = Literal["fence", "angling", "mark-recapture", "reported", "abundance"]


@dataclass(frozen=True)
class BySize(Generic[T]):
    """A value for each size class. In `river.toml`, a single value stands for both."""

    small: T
    large: T

    def by_name(self) -> dict[str, T]:
        return {"small": self.small, "large": self.large}


@dataclass(frozen=True)
class Interval(Generic[T]):
    """`[low, high]`, both included. In `river.toml`, a single value stands for both."""

    low: T
    high: T


@dataclass(frozen=True)
class Biology:
    eggs_per_fish: BySize[Amount] | None = None
    eggs_per_kg: Positive | None = None
    weight_kg: BySize[Positive] | None = None
    share_female: BySize[Share] | None = None

    def __post_init__(self) -> None:
        if self.weight_kg and self.fecundity() is None:
            raise InputError(Message("biology.weight_kg gives no eggs without eggs_per_kg and share_female. Add them."))

    def fecundity(self) -> dict[str, float] | None:
        """Eggs per spawner of either sex: as given, or eggs per kg x weight x share female."""
        if self.eggs_per_fish:
            return self.eggs_per_fish.by_name()
        if not (self.eggs_per_kg and self.weight_kg and self.share_female):
            return None
        weight, female = self.weight_kg.by_name(), self.share_female.by_name()
        return {size: self.eggs_per_kg * weight[size] * female[size] for size in SIZES}


@dataclass(frozen=True)
class Requirement:
    habitat_m2: Positive | None = None
    eggs_per_m2: Positive = 2.4
    eggs: Positive | None = None
    spawners: Mapping[Literal["small", "large", "all"], Positive] = field(default_factory=dict)


@dataclass(frozen=True)
class RemovalSettings:
    release_mortality: Share = 0.03
    poaching_disease: BySize[Loss] = field(default_factory=lambda: BySize(0.0, 0.0))


@dataclass(frozen=True)
class Fence:
    fishing_above: Share | None = None
    redds_above: Rate | None = None
    redd_years: Interval[Year] | None = None


@dataclass(frozen=True)
class BeforeFence:
    exploitation_rate: Rate
    local_share: BySize[Share] | None = None
    mean_weight_kg: Positive | None = None


@dataclass(frozen=True)
class Angling:
    exploitation_rate: BySize[Interval[Rate]] | None = None
    catch_error: Loss = 0.2


@dataclass(frozen=True)
class MarkRecapture:
    marked: Literal["small", "all"] = "all"
    stage: Literal["arrival", "spawning"] = "arrival"
    tagging_mortality: Loss = 0.0
    tag_loss_per_day: Loss = 0.0
    grid: tuple[Positive, Positive, Positive] | None = None
    large_share_decimals: Annotated[int, Bounds("a whole number from 1 to 9", 1, 10)] | None = None
    share_seen: Rate | None = None


@dataclass(frozen=True)
class StockRecruit:
    first_year: Year | None = None
    lags: BySize[Years] = field(default_factory=lambda: BySize(4, 5))


@dataclass(frozen=True)
class OutlookSettings:
    parr_lags: BySize[Interval[Years]] = field(default_factory=lambda: BySize(Interval(2, 3), Interval(3, 5)))


@dataclass(frozen=True)
class SinglePass:
    intercept: Amount
    slope: Positive
    seconds: Positive = 180


@dataclass(frozen=True)
class Juveniles:
    fry_norm: Positive = 29
    parr_norm: Positive = 38
    single_pass: SinglePass | None = None


@dataclass(frozen=True)
class Trend:
    years: tuple[Years, ...] = (10, 15, 20)


ParameterName = Literal[
    "log_abundance", "share_small", "log_q_small", "log_q_large", "effort_power", "q_dive", "q_redds", "log_q_boat",
    "log_alpha_age0", "log_alpha_age1", "log_alpha_age2", "r0_age0", "r0_age1", "r0_age2",
    "sigma_catch_small", "sigma_catch_large", "sigma_fence", "sigma_dive", "sigma_redds", "sigma_boat",
    "sigma_age0", "sigma_age1", "sigma_age2", "sigma_catch_effects", "sigma_dive_effects",
]  # fmt: skip


@dataclass(frozen=True)
class ParameterPrior:
    """An estimated parameter: uniform from `low` to `high`, times a normal density if `mean` and `sd` are given."""

    mean: float | None = None
    sd: Positive | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class SeriesSettings:
    weight: Amount = 1.0
    omit: tuple[Year, ...] = ()
    zeros: Positive | Mapping[Year, Positive] | Literal["skip"] | None = None


@dataclass(frozen=True)
class CatchSeries(SeriesSettings):
    year_effects: bool = False
    share_killed: BySize[Mapping[Year, Share]] | None = None


@dataclass(frozen=True)
class FenceSeries(SeriesSettings):
    expand_by_marks: bool = False


@dataclass(frozen=True)
class DiveSeries(SeriesSettings):
    year_effects: bool = False
    by_size: bool = True


@dataclass(frozen=True)
class MarkSeries:
    weight: Amount = 1.0
    omit: tuple[Year, ...] = ()


@dataclass(frozen=True)
class AgeSeries(SeriesSettings):
    curve: Literal["linear", "beverton-holt", "flat"] | None = None
    keep_stocked: tuple[Year, ...] = ()


@dataclass(frozen=True)
class Declines:
    of: Literal["returns", "spawners"] = "spawners"
    last_year: Year | None = None
    years_back: tuple[Years, ...] = (5, 10, 20, 30)


@dataclass(frozen=True)
class Viability:
    growth_years: Years = 15
    sd_divisor: Literal["n - 1", "n"] = "n - 1"
    horizon: Years = 30
    threshold: Positive = 50


@dataclass(frozen=True)
class Model:
    """One form of the abundance model."""

    description: str = ""
    years: Interval[Year] | None = None
    estimates: Literal["returns", "spawners"] = "returns"
    share_small: Literal["constant", "annual"] = "constant"
    sigma_method: Literal["marginal", "profile"] = "marginal"
    split_releases: bool = False
    commercial_shares: tuple[Rate, ...] = ()
    parameters: Mapping[ParameterName, float | Literal["estimate"] | ParameterPrior] = field(default_factory=dict)
    catch: CatchSeries = CatchSeries()
    fence: FenceSeries = FenceSeries()
    dive: DiveSeries = DiveSeries()
    redds: SeriesSettings = SeriesSettings()
    boat: SeriesSettings = SeriesSettings()
    marks: MarkSeries = MarkSeries()
    age0: AgeSeries = AgeSeries()
    age1: AgeSeries = AgeSeries()
    age2: AgeSeries = AgeSeries()
    declines: Declines = Declines()
    viability: Viability = Viability()


@dataclass(frozen=True)
class Abundance(Model):
    """The river's own model, and its variants. In `river.toml`, a variant states only the keys that differ."""

    variants: Mapping[str, Model] = field(default_factory=dict)


@dataclass(frozen=True)
class RiverSettings:
    name: str = ""
    citation: str = ""
    notes: tuple[str, ...] = ()
    series: Source | None = None
    biology: Biology = Biology()
    requirement: Requirement = field(default_factory=Requirement)
    removals: RemovalSettings = field(default_factory=RemovalSettings)
    fence: Fence = Fence()
    before_fence: BeforeFence | None = None
    angling: Angling = Angling()
    mark_recapture: MarkRecapture = MarkRecapture()
    stock_recruit: StockRecruit = field(default_factory=StockRecruit)
    outlook: OutlookSettings = field(default_factory=OutlookSettings)
    juveniles: Juveniles = Juveniles()
    trend: Trend = Trend()
    abundance: Abundance | None = None
