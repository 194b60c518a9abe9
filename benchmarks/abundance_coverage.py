"""How often the abundance model's 95% limits hold the truth. The rivers are simulated.

python -m benchmarks.abundance_coverage [CASE ...] [--rivers N]
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import click
import pandas as pd

from benchmarks.abundance_rivers import SIGMAS, Design, simulate
from forecasts.assessment import assess_abundance
from forecasts.assessment.base.settings import Abundance, CatchSeries, Declines, DiveSeries, ParameterPrior

KNOWN: dict[Any, Any] = dict(SIGMAS)
CONSTANT = Abundance(declines=Declines(years_back=(10,)))
ANNUAL = replace(CONSTANT, share_small="annual")
EFFECTS = replace(CONSTANT, catch=CatchSeries(year_effects=True), dive=DiveSeries(year_effects=True))
MARKED, VARYING = Design(marks=True, dive_sigma=0.1, share_sd=0.4), Design(marks=True, effect_sd=0.4)
CASES = {
    "known-sigmas": (Design(fence=True), replace(CONSTANT, parameters=KNOWN)),
    "profile-sigmas": (MARKED, replace(ANNUAL, sigma_method="profile", parameters={"sigma_dive": 0.1})),
    "marginal-sigmas": (MARKED, ANNUAL),
    "divers-fixed": (Design(), replace(CONSTANT, parameters={"q_dive": 0.57})),
    "divers-prior": (Design(), replace(CONSTANT, parameters={"q_dive": ParameterPrior(0.57, 0.11)})),
    "effects-ignored": (VARYING, CONSTANT),
    "effects-fitted": (VARYING, EFFECTS),
}


def coverage(case: str, seeds: Sequence[int], posterior: bool) -> pd.DataFrame:
    """A row for each river: whether its fit is sound, and the shares of its true values within their limits."""
    rows = []
    for seed in seeds:
        river, truth = simulate(*CASES[case], seed)
        result = assess_abundance(river, posterior=posterior, effective_draws=300)
        lower, upper = (result.by_year("spawners", limit)["all"] for limit in ("lower", "upper"))
        decline = result.estimates.set_index("quantity").loc["decline_percent:10 years"]
        true_decline = 100 * (1 - truth.iloc[-5:].mean() / truth.iloc[-15:-10].mean())
        held = {
            "spawners": truth.between(lower, upper).mean(),
            "decline": decline.lower <= true_decline <= decline.upper,
        }
        rows.append({"sound": result.sound, "width": (upper / lower).median()} | held)
    return pd.DataFrame(rows, seeds, ["sound", "width", "spawners", "decline"])


@click.command()
@click.argument("cases", nargs=-1, type=click.Choice(list(CASES)))
@click.option("--rivers", default=100, show_default=True)
def main(cases: tuple[str, ...], rivers: int) -> None:
    click.echo("Simulated rivers. Coverage is among the sound fits, with its standard error between rivers.")
    click.echo(f"{'case':<17}{'limits':<11}{'sound':>6}{'spawners':>14}{'decline':>14}{'upper/lower':>13}")
    for case in cases or CASES:
        seeds = list(range(rivers))
        for posterior in (False, True):
            sound = coverage(case, seeds, posterior).query("sound == True")
            seeds = list(sound.index)  # no posterior is sound if its fit was not
            shares = "".join(
                f"{sound[name].mean():>7.1%} ({sound[name].sem():.1%})" for name in ("spawners", "decline")
            )
            limits = "posterior" if posterior else "delta"
            click.echo(f"{case:<17}{limits:<11}{len(sound):>6}{shares}{sound.width.median():>13.2f}")


if __name__ == "__main__":
    main()
