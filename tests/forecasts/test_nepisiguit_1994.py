"""The plain Ricker and kernel models on table 12 of DFO Res. Doc. 94/3, after the back-calculated 1967-81.

The expected figures are not the report's. It gives chances of 0.30 (Ricker) and 0.40 (kernel), but not its kernel,
its bandwidth or which seasons it fitted, and no reading of its tables reproduces both. They were worked out apart from
runcast, from the equations in docs/methods/assessment.md, for each of four readings.
"""

import numpy as np
import pandas as pd
import pytest

from forecasts.assessment import assess_fence
from forecasts.assessment.status.preseason import preseason
from forecasts.chart_data import curves
from tests.forecasts.assessment.rivers import example, published
from tests.forecasts.rivers import annual, run, stock

RIVER = example("nepisiguit")
HABITAT = 3_973_000


def evidence(first_year, wild):
    fence, printed = assess_fence(RIVER), published("nepisiguit", "returns_spawners").set_index("year")

    def series(name, size):
        return pd.concat([fence.by_year(name)[size].loc[:1981], printed[f"{size}_{name}"]]).loc[first_year:]

    eggs = 1760 * (5.6 * 0.71 * series("spawners", "large") + 1.4 * 0.17 * series("spawners", "small")) / HABITAT
    counted = RIVER.tables["fence"].set_index("year")
    hatchery = (counted["large_clipped"] / counted["large"]).reindex(eggs.index, fill_value=0)
    returns = series("returns", "large") * (1 - wild * hatchery)
    return stock(run()[:0], annual("large", returns=returns), annual(eggs=eggs))


@pytest.mark.parametrize(
    ("first_year", "wild", "pairs", "ricker", "chances"),
    [
        (1982, False, 7, (8.640, 9.942, 1826), (0.750, 0.656)),
        (1982, True, 7, (8.238, 10.391, 1447), (0.645, 0.413)),
        (1967, False, 22, (8.431, 9.040, 1287), (0.534, 0.603)),
        (1967, True, 22, (8.282, 8.797, 1088), (0.501, 0.311)),
    ],
)
def test_1994_agrees_with_a_separate_calculation_from_the_same_table(first_year, wild, pairs, ricker, chances):
    curve = curves(evidence(first_year, wild), "large").ricker
    eggs, returns = np.array(list(curve.points.values())).T
    rows = preseason(eggs, returns, curve.this_brood, 1084, "large", 1994)
    found = {quantity: estimate for quantity, _, _, estimate, *_ in rows}
    assert (max(curve.points), len(curve.points)) == (1993, pairs)
    assert (curve.a, curve.b, found["ricker_median"]) == pytest.approx(ricker, rel=0.01)
    assert [found[f"{name}_chance_above_last_year"] for name in ("ricker", "kernel")] == pytest.approx(
        chances, abs=0.01
    )
