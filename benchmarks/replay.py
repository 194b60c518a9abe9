"""The replay's CPU time beside that of a backtest of the same dates. The counts are simulated.

python -m benchmarks.replay

The backtest is of the size classes whose weekly forecasts the rule needs. The two are run in turn, five times,
and the round with the median ratio is given.
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks.scale import project_in, simulated_run
from forecasts.backtest import Backtest
from jobs.demo import build_demo
from jobs.harvest.replay import decision_days, replay
from jobs.ingest import import_file
from jobs.project import Project
from jobs.settings import Stock
from jobs.stocks.state import StockState

ROUNDS, MOST = 5, 1.5
ONE_FENCE = """
[stocks.{0}]
season = ["06-01", "09-08"]
sites.fence = {{}}
targets = {{ on = "spawners", all = 900 }}
fisheries.food.targets.all = 50
"""
EVERY_RULE = """
max_removal_rate = 0.6
reference_points = { limit.all = 900, upper.all = 1300 }
fisheries.estuary = { location = "below", targets.all = 50 }
fisheries.angling.measures = [{ name = "Keep", above = "upper", years_met = 2 }, { name = "Release" }]
"""


def stocks(folder: Path) -> Iterator[tuple[Project, Stock]]:
    demo = build_demo(folder)
    yield from ((demo, stock) for stock in demo.settings.stocks.values())
    daily = project_in(folder / "daily", ONE_FENCE.format("one-fence") + ONE_FENCE.format("every-rule") + EVERY_RULE)
    for stock in daily.settings.stocks.values():
        import_file(daily, stock.id, simulated_run(0).to_csv(index=False).encode(), source="counts", actor="benchmark")
        yield daily, stock


def backtest(state: StockState, seasons: Sequence[int]) -> int:
    """Backtest the seasons' decision days, and return the number of forecasts made."""
    days, forecasts = [day for season in seasons for day, _ in decision_days(state, season)], 0
    for name in state.classes or state.served_classes:
        cases = Backtest(state.evidence, name)
        cases.days = days
        forecasts += len(list(cases))
    return forecasts


def cpu_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def ratio(project: Project, stock: Stock) -> float:
    ours = partial(replay, project, stock)
    floor = partial(backtest, StockState.load(project, stock), sorted({replayed.season for replayed in ours().seasons}))
    rounds = [(cpu_seconds(ours), cpu_seconds(floor)) for _ in range(ROUNDS)]
    took, bare = sorted(rounds, key=lambda times: times[0] / times[1])[ROUNDS // 2]
    print(
        f"{stock.id}: replay {took:.2f} s; backtest of {floor()} forecasts {bare:.2f} s; "
        f"ratio {took / bare:.2f} (at most {MOST})"
    )
    return took / bare


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        ratios = [ratio(project, stock) for project, stock in stocks(Path(temporary))]
    sys.exit(0 if max(ratios) <= MOST else 1)
