"""A river's constants. Each class is a section of `river.toml`, and each field one of its keys."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import BeforeValidator, StrictBool, model_validator

from forecasts.core.bounds import AMOUNT, POSITIVE, RATE, SHARE, YEAR, Bounds
from forecasts.core.keys import REQUIRED, MustBe, TomlTable, inherit, key, keys_of, only_keys
from forecasts.core.messages import InputError

SIZES = ("small", "large")
T = TypeVar("T")

Number = Annotated[float, Bounds("a number", low=float("-inf"), open_low=True)]
Amount = Annotated[float, AMOUNT]
Positive = Annotated[float, POSITIVE]
Share = Annotated[float, SHARE]
Rate = Annotated[float, RATE]
Loss = Annotated[float, Bounds("a share from 0 to less than 1", high=1, open_high=True)]
Year = Annotated[int, YEAR]
YearKey = Annotated[Year, BeforeValidator(lambda name: int(name) if name.isdecimal() else name)]  # TOML's keys are text
Years = Annotated[int, Bounds("a whole number of years from 1 to 200", 1, 200)]
Decimals = Annotated[int, Bounds("a whole number from 1 to 9", 1, 9)]
Source = Literal["fence", "angling", "mark-recapture", "reported", "abundance"]
RemovalKind = Literal["angling", "first_nations", "broodstock", "fence_mortality", "estuary"]


@dataclass(frozen=True)
class BySize(TomlTable, Generic[T]):
    """A value for each size class. In `river.toml`, a single value stands for both."""

    small: T = key(REQUIRED, "For salmon under 63 cm.")
    large: T = key(REQUIRED, "For salmon of 63 cm or more.")

    @model_validator(mode="before")
    @classmethod
    def _from_one_value(cls, written: Any) -> Any:
        return written if isinstance(written, dict) else dict.fromkeys(SIZES, written)

    def by_name(self) -> dict[str, T]:
        return {"small": self.small, "large": self.large}


@dataclass(frozen=True)
class Interval(Generic[T]):
    """`[low, high]`, both included. In `river.toml`, a single value stands for both."""

    low: T
    high: T

    @model_validator(mode="wrap")
    @classmethod
    def _from_a_list(cls, written: Any, validate: Any) -> Self:
        ends = written if isinstance(written, list) else [written, written]
        if len(ends) == 2 and (interval := validate({"low": ends[0], "high": ends[1]})).low <= interval.high:
            return interval
        raise MustBe("[low, high]")


@dataclass(frozen=True)
class Biology(TomlTable):
    eggs_per_fish: BySize[Amount] | None = key(None, "By size: eggs per spawner, averaged over both sexes.")
    eggs_per_kg: Positive | None = key(
        None, "Eggs per kg of female. With `weight_kg` and `share_female`, it gives `eggs_per_fish`."
    )
    weight_kg: BySize[Positive] | None = key(None, "By size: the mean weight of a fish, in kg.")
    share_female: BySize[Share] | None = key(None, "By size: the share of spawners that are female.")

    def __post_init__(self) -> None:
        if self.weight_kg and self.fecundity() is None:
            raise InputError("weight_kg needs eggs_per_kg and share_female to give eggs per fish. Add them.")

    def fecundity(self) -> dict[str, float] | None:
        """Eggs per spawner of either sex: as given, or eggs per kg x weight x share female."""
        if self.eggs_per_fish:
            return self.eggs_per_fish.by_name()
        if not (self.eggs_per_kg and self.weight_kg and self.share_female):
            return None
        weight, female = self.weight_kg.by_name(), self.share_female.by_name()
        return {size: self.eggs_per_kg * weight[size] * female[size] for size in SIZES}


@dataclass(frozen=True)
class Requirement(TomlTable):
    habitat_m2: Positive | None = key(None, "The area of rearing habitat, in m².")
    eggs_per_m2: Positive = key(
        2.4, "The egg deposition required per m² of habitat (the default is from Res. Doc. 94/3)."
    )
    eggs: Positive | None = key(None, "The egg requirement, if it is not habitat times `eggs_per_m2`.")
    spawners: Annotated[Mapping[str, Positive], only_keys(*SIZES, "all")] = key(
        {}, "Spawning targets for any of `small`, `large` and `all`.", unset="worked out from the eggs"
    )


@dataclass(frozen=True)
class RemovalSettings(TomlTable):
    release_mortality: Share = key(0.03, "The share of released fish that die (the default is from Res. Doc. 94/3).")
    poaching_disease: BySize[Loss] = key(
        BySize(0.0, 0.0), "By size: the share of the run lost to poaching and disease. The fence method ignores it."
    )


@dataclass(frozen=True)
class Fence(TomlTable):
    fishing_above: Share | None = key(
        None, "The share of angling that is above the fence.", unset="from `angling_distribution`"
    )
    redds_above: Rate | None = key(None, "The share of spawning that is above the fence.", unset="from `redds`")
    redd_years: Interval[Year] | None = key(
        None, "The `[first, last]` years used in the regression of redds on females.", unset="all"
    )


@dataclass(frozen=True)
class StoreSettings(TomlTable):
    site: str | None = key(None, "The stock's site that is this river's fence.", unset="its census")
    fisheries: Mapping[str, RemovalKind] = key(
        {},
        "The kind of each fishery's removals: `angling`, `first_nations`, `broodstock`, `fence_mortality`, or "
        "`estuary` for any fishery that takes fish before they enter the river.",
        unset="inferred from the fishery's name",
    )


@dataclass(frozen=True)
class BeforeFence(TomlTable):
    exploitation_rate: Rate = key(REQUIRED, "The share of the fish in the river that anglers kept.")
    local_share: BySize[Share] | None = key(None, "By size: this river's share of the district's commercial catch.")
    mean_weight_kg: Positive | None = key(None, "The mean weight of a fish, to convert landed weight to numbers.")


@dataclass(frozen=True)
class Angling(TomlTable):
    exploitation_rate: BySize[Interval[Rate]] | None = key(
        None, "By size: the share of the fish that anglers catch, as one rate or as `[low, high]`."
    )
    catch_error: Loss = key(
        0.2, "The largest relative error in the reported catch (the default is from Res. Doc. 95/122)."
    )


@dataclass(frozen=True)
class MarkRecapture(TomlTable):
    marked: Literal["small", "all"] = key("all", "Which salmon were marked.")
    stage: Literal["arrival", "spawning"] = key(
        "arrival", "Whether the fish were marked on entering the river or at spawning."
    )
    tagging_mortality: Loss = key(0.0, "The share of marked fish that die from tagging.")
    tag_loss_per_day: Loss = key(0.0, "The share of tags lost each day.")
    grid: tuple[Positive, Positive, Positive] | None = key(
        None,
        "The `[first, last, step]` of the population sizes at which the posterior is computed.",
        unset="up to 50 times the Petersen estimate",
    )
    large_share_decimals: Decimals | None = key(None, "Round the share of large salmon to this many decimals.")
    share_seen: Rate | None = key(
        None, "The share of fish that divers see (observer efficiency).", unset="from the marked fish seen"
    )


@dataclass(frozen=True)
class StockRecruit(TomlTable):
    first_year: Year | None = key(None, "The first brood year to fit.")
    lags: BySize[Years] = key(
        BySize(4, 5), "By size: years from egg deposition to return (the default is from Res. Doc. 94/3)."
    )


@dataclass(frozen=True)
class OutlookSettings(TomlTable):
    parr_lags: BySize[Interval[Years]] = key(
        BySize(Interval(2, 3), Interval(3, 5)),
        "By size: years from the parr survey to return (the default is from Res. Doc. 95/122).",
    )


@dataclass(frozen=True)
class SinglePass(TomlTable):
    intercept: Amount = key(REQUIRED, "The density at a catch of zero.")
    slope: Positive = key(REQUIRED, "The density added by each fish caught in the standard shocking time.")
    seconds: Positive = key(180, "The standard shocking time, in seconds (the default is from Res. Doc. 2009/080).")


@dataclass(frozen=True)
class Juveniles(TomlTable):
    fry_norm: Positive = key(
        29, "The reference density (norm) of fry, per 100 m² (the default is from Res. Doc. 2009/080)."
    )
    parr_norm: Positive = key(38, "The reference density (norm) of parr, per 100 m².")
    single_pass: SinglePass | None = key(None, "The calibration line from single-pass catch to density.")


@dataclass(frozen=True)
class Trend(TomlTable):
    years: tuple[Years, ...] = key(
        (10, 15, 20),
        "The periods, in years, over which declines are estimated (the default is from Res. Doc. 2009/080).",
    )


PARAMETERS = (
    "log_abundance", "share_small", "log_q_small", "log_q_large", "effort_power", "q_dive", "q_redds", "log_q_boat",
    "log_alpha_age0", "log_alpha_age1", "log_alpha_age2", "r0_age0", "r0_age1", "r0_age2",
    "sigma_catch_small", "sigma_catch_large", "sigma_fence", "sigma_dive", "sigma_redds", "sigma_boat",
    "sigma_age0", "sigma_age1", "sigma_age2", "sigma_catch_effects", "sigma_dive_effects",
)  # fmt: skip


@dataclass(frozen=True)
class ParameterPrior(TomlTable):
    mean: Number | None = key(None, "The mean of a normal prior on the parameter. It needs `sd`.")
    sd: Positive | None = key(None, "That prior's standard deviation.")
    low: Number | None = key(None, "The parameter's lower bound.")
    high: Number | None = key(None, "The parameter's upper bound.")


@dataclass(frozen=True)
class MarkSeries(TomlTable):
    weight: Amount = key(1.0, "The weight on the series' log-likelihood. A weight of 0 leaves the series out.")
    omit: tuple[Year, ...] = key((), "Years to leave out.")


@dataclass(frozen=True)
class SeriesSettings(MarkSeries):
    zeros: Positive | Mapping[YearKey, Positive] | Literal["skip"] | None = key(
        None,
        'A number to fit in place of a zero, or one for each year, as `{ 2001 = 0.01 }`. `"skip"` leaves zeros out '
        "with no warning.",
        unset="left out, with a warning",
    )


@dataclass(frozen=True)
class CatchSeries(SeriesSettings):
    year_effects: StrictBool = key(
        False, "Add a normal random year effect to log catchability (ln q), shared by both sizes."
    )
    share_killed: BySize[Mapping[YearKey, Share]] | None = key(
        None,
        "For `small` and for `large`: the share of the catch that dies, from each year on, as `{ 1983 = 0.8 }`.",
        unset="the share kept, plus `release_mortality` of the rest",
    )


@dataclass(frozen=True)
class FenceSeries(SeriesSettings):
    expand_by_marks: StrictBool = key(
        False, "Expand a partial count by that year's ratio of fish examined to marks recaptured."
    )


@dataclass(frozen=True)
class DiveSeries(SeriesSettings):
    year_effects: StrictBool = key(False, "Add a normal random year effect to logit `q_dive`, shared by both sizes.")
    by_size: StrictBool = key(
        True, "Fit each size separately. If false, fit the total, as for a year with only a `count`."
    )


@dataclass(frozen=True)
class AgeSeries(SeriesSettings):
    curve: Literal["linear", "beverton-holt", "flat"] | None = key(
        None,
        "The relation of density to egg deposition. If `flat`, density is in effect the constant R0.",
        unset="`linear` for age 0, else `beverton-holt`",
    )
    keep_stocked: tuple[Year, ...] = key((), "Years to fit although they are flagged as stocked.")


@dataclass(frozen=True)
class Declines(TomlTable):
    of: Literal["returns", "spawners"] = key("spawners", "The quantity whose declines are estimated.")
    last_year: Year | None = key(None, "The last year of the recent five-year period.", unset="the latest")
    years_back: tuple[Years, ...] = key(
        (5, 10, 20, 30),
        "The years between the recent period and each earlier period (the default is from Res. Doc. 2003/108).",
    )


@dataclass(frozen=True)
class Viability(TomlTable):
    growth_years: Years = key(
        15,
        "The number of recent years from which the growth rate is estimated (the default is from Res. Doc. 2009/080).",
    )
    sd_divisor: Literal["n - 1", "n"] = key("n - 1", "The divisor in the standard deviation of the growth rate.")
    horizon: Years = key(30, "The number of years to project (the default is from Res. Doc. 2009/080).")
    threshold: Positive = key(
        50, "The quasi-extinction threshold, in spawners (the default is from Res. Doc. 2009/080)."
    )


@dataclass(frozen=True)
class AbundanceModel(TomlTable):
    """One form of the abundance model."""

    description: str = key("", "A short description of this form of the model.")
    years: Interval[Year] | None = key(
        None, "The `[first, last]` years to fit.", unset="from the first count of adults on"
    )
    estimates: Literal["returns", "spawners"] = key(
        "returns", "The quantity that is estimated as a parameter for each year."
    )
    share_small: Literal["constant", "annual"] = key(
        "constant",
        "Whether the share of small salmon varies by year. If `annual`, a year without data for both sizes takes the "
        "other years' mean and SD as its prior.",
    )
    sigma_method: Literal["marginal", "profile"] = key(
        "marginal", "The likelihood by which the sigmas (observation error SDs) are estimated."
    )
    split_releases: StrictBool = key(False, "Split released adults by size in the same proportions as the wild fish.")
    commercial_shares: tuple[Rate, ...] = key((), "The river's possible shares of the district's commercial catch.")
    parameters: Annotated[Mapping[str, Number | Literal["estimate"] | ParameterPrior], only_keys(*PARAMETERS)] = key(
        {},
        'By [parameter](#parameters): a number fixes its value. `"estimate"`, or a table with a prior or bounds, has '
        "it estimated.",
    )
    catch: CatchSeries = key(CatchSeries(), "The angling catch.")
    fence: FenceSeries = key(FenceSeries(), "The fence count.")
    dive: DiveSeries = key(DiveSeries(), "The divers' count.")
    redds: SeriesSettings = key(SeriesSettings(), "The redd count.")
    boat: SeriesSettings = key(SeriesSettings(), "Electrofishing for adults by boat.")
    marks: MarkSeries = key(MarkSeries(), "The mark-recapture samples.")
    age0: AgeSeries = key(AgeSeries(), "The density of fry.")
    age1: AgeSeries = key(AgeSeries(), "The density of parr of age 1.")
    age2: AgeSeries = key(AgeSeries(), "The density of parr of age 2.")
    declines: Declines = key(Declines(), "Declines in the five-year mean.")
    viability: Viability = key(Viability(), "The risk of quasi-extinction.")


@dataclass(frozen=True)
class Abundance(AbundanceModel):
    variants: Mapping[str, AbundanceModel] = key({}, "By name: [other forms](#variants) of the model.")

    @model_validator(mode="before")
    @classmethod
    def _hand_down_to_variants(cls, written: Any) -> Any:
        return inherit(written, "variants", keys_of(AbundanceModel).keys() - {"description"})


@dataclass(frozen=True)
class RiverSettings(TomlTable):
    name: str = key("", "The river's name, shown with every result.", unset="the folder's name")
    citation: str = key("", "The source of the data, shown with every result.")
    notes: tuple[str, ...] = key((), "A list of sentences, shown with every result.")
    series: Source | None = key(
        None, "The source of the annual returns and spawners that other methods use.", unset="the first available"
    )
    biology: Biology = key(Biology(), "Eggs per spawner.")
    requirement: Requirement = key(Requirement(), "The conservation requirement.")
    removals: RemovalSettings = key(RemovalSettings(), "Deaths that the tables do not count.")
    fence: Fence = key(Fence(), "For the fence method.")
    store: StoreSettings = key(StoreSettings(), "For `--from-store`.")
    before_fence: BeforeFence | None = key(None, "Estimates the years before there was a fence from their catches.")
    angling: Angling = key(Angling(), "For the angling method.")
    mark_recapture: MarkRecapture = key(MarkRecapture(), "For the mark-recapture method.")
    stock_recruit: StockRecruit = key(StockRecruit(), "For the stock-recruit curves.")
    outlook: OutlookSettings = key(OutlookSettings(), "For next year's outlook.")
    juveniles: Juveniles = key(Juveniles(), "For fry and parr densities.")
    trend: Trend = key(Trend(), "For the trend method.")
    abundance: Abundance | None = key(None, "Turns on [the abundance model](#the-abundance-model).")
