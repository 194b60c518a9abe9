"""Import, polling and update speed, each beside its floor. The counts are simulated.

python -m benchmarks.scale [import] [polling] [update]
"""

import http.client
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import click
import numpy as np
import pandas as pd
import psutil

from jobs.ingest import import_file
from jobs.project import Project
from jobs.settings import load_settings

RUNCAST = [sys.executable, "-m", "service"]
FORECAST = "/api/v1/stocks/s0/forecast"
CLIENTS, REQUESTS, ROUNDS = 2, 2000, 5
BARE_ROUTE = """
import sys, flask, waitress, logging
logging.getLogger("waitress.queue").setLevel(logging.ERROR)
app = flask.Flask("bare")
app.get(sys.argv[1])(lambda: {"ok": True})
server = waitress.create_server(app, host="127.0.0.1", port=0, threads=8)
print(f"http://127.0.0.1:{server.effective_port}/", flush=True)
server.run()
"""


def simulated_run(seed: int, seasons: int = 30, days: int = 100) -> pd.DataFrame:
    """Daily counts from 1 June; the last season stops halfway."""
    rng = np.random.default_rng(seed)
    curves = np.exp(-0.5 * ((np.arange(days) - rng.normal(days / 2, 4, (seasons, 1))) / (days / 8)) ** 2)
    fish = rng.poisson(40 * rng.lognormal(0, 0.4, (seasons, 1)) * curves)
    firsts = np.array([f"{year}-06-01" for year in range(2025 - seasons, 2025)], dtype="datetime64[D]")
    dates = (firsts[:, None] + np.arange(days)).astype(str)
    return pd.DataFrame({"date": dates.ravel(), "count": fish.ravel()})[: -days // 2]


def project_in(folder: Path, settings: str) -> Project:
    folder.mkdir(exist_ok=True)
    (folder / "runcast.toml").write_text(settings, encoding="utf-8")
    return Project(load_settings(folder / "runcast.toml"))


def region(folder: Path, stocks: int) -> Project:
    stock_table = (
        '[stocks.s{0}]\nseason = ["06-01", "09-08"]\nsites.fence = {{}}\ntargets = {{on = "spawners", all = 1200}}\n'
    )
    project = project_in(folder, "".join(map(stock_table.format, range(stocks))))
    for n in range(stocks):
        import_file(
            project, f"s{n}", simulated_run(n).to_csv(index=False).encode(), source="simulated", actor="benchmark"
        )
    project.close()
    return project


def timed(work: Callable[[str], object], name: str) -> float:
    """Return the processor time of some work. Other work on the machine affects it less than the clock."""
    started = time.process_time()
    work(name)
    return time.process_time() - started


def importing(folder: Path) -> bool:
    sites = [simulated_run(n, 50, 200).assign(site=f"site{n}") for n in range(102)]
    file = folder / "million.csv"
    pd.concat(sites)[:1_000_000].to_csv(file, index=False)
    settings = "".join(f"[stocks.s.sites.site{n}]\n" for n in range(len(sites)))

    def floor(name: str) -> None:
        rows = pd.read_csv(file)
        with closing(sqlite3.connect(folder / name)) as db, db:
            db.execute("CREATE TABLE counts (date, count, site)")
            db.executemany("INSERT INTO counts VALUES (?, ?, ?)", zip(*(rows[c].tolist() for c in rows), strict=True))

    def ours(name: str) -> None:
        project = project_in(folder / name, settings)
        receipt = import_file(project, "s", file.read_bytes(), source=file.name, actor="benchmark")
        project.close()
        assert receipt.effect.added == 1_000_000

    bare, took = np.median([[timed(floor, f"{n}.db"), timed(ours, n)] for n in "abc"], axis=0)
    print(
        f"import 1,000,000 rows: {took:.2f} s; read_csv + executemany {bare:.2f} s; ratio {took / bare:.2f} (at most 2)"
    )
    return bool(took <= 2 * bare)


@contextmanager
def server(command: list[str]) -> Iterator[int]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            assert process.stdout
            yield int(process.stdout.readline().split("127.0.0.1:")[1].split("/")[0])
        finally:
            process.terminate()


def poll(port: int, requests: int, with_etag: bool = False) -> list[int]:
    statuses = []
    headers: dict[str, str] = {}
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        for _ in range(requests):
            connection.request("GET", FORECAST, headers=headers)
            reply = connection.getresponse()
            reply.read()
            statuses.append(reply.status)
            if with_etag:
                headers = {"If-None-Match": reply.getheader("ETag", "")}
    return statuses


def rate(port: int, with_etag: bool = False) -> float:
    with ThreadPoolExecutor(CLIENTS) as pool:
        started = time.perf_counter()
        replies = [
            s for statuses in pool.map(lambda _: poll(port, REQUESTS, with_etag), range(CLIENTS)) for s in statuses
        ]
        seconds = time.perf_counter() - started
    assert set(replies) == ({200, 304} if with_etag else {200})
    return len(replies) / seconds


def polling(folder: Path) -> bool:
    project = region(folder, 40)
    runcast = [*RUNCAST, "--config", str(project.settings.path)]
    subprocess.run([*runcast, "update"], check=True, capture_output=True)
    with (
        server([*runcast, "serve", "--port", "0"]) as ours,
        server([sys.executable, "-c", BARE_ROUTE, FORECAST]) as floor,
    ):
        bare, whole, unchanged = np.median([[rate(floor), rate(ours), rate(ours, True)] for _ in range(ROUNDS)], axis=0)
        during = []
        with subprocess.Popen([*runcast, "update"], stdout=subprocess.DEVNULL) as update:
            for n in range(40):  # each import also starts an update inside the server
                import_file(project, f"s{n}", b"date,count\n2024-07-21,9\n", source="simulated", actor="benchmark")
                during += poll(ours, 200)
            errors = sum(status != 200 for status in during) + bool(update.wait())
    print(
        f"polling: {whole:,.0f} a second, {unchanged:,.0f} with an ETag; bare Flask route {bare:,.0f}; ratios "
        f"{whole / bare:.2f} and {unchanged / bare:.2f} (at least 0.5); "
        f"{errors} errors in {len(during):,} during updates"
    )
    return bool(min(whole, unchanged) >= bare / 2 and not errors)


def update_cost(project: Project) -> tuple[float, float, float]:
    """The seconds, processor seconds and peak megabytes of the command, with any processes that it starts."""
    started, worked, peak = time.perf_counter(), sum(os.times()[2:4]), 0
    process = psutil.Popen([*RUNCAST, "--config", str(project.settings.path), "update"], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            peak = max(peak, sum(part.memory_info().rss for part in (process, *process.children(recursive=True))))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.1)
    seconds = time.perf_counter() - started
    assert project.db.execute("SELECT count(*) FROM forecasts").fetchone()[0] == len(project.settings.stocks)
    project.close()
    return seconds, sum(os.times()[2:4]) - worked, peak / 1e6


def updating(folder: Path) -> bool:
    (few, *_), (many, processor, memory) = (update_cost(region(folder / str(stocks), stocks)) for stocks in (100, 1000))
    print(
        f"update of 1,000 stocks, 30 seasons of daily counts: {many:.1f} s (about 60), {processor:.1f} s of processor "
        f"time, {memory:.0f} MB (under 500); 100 stocks {few:.1f} s; ratio {many / few:.1f} (at most 12)"
    )
    return many <= 60 and memory < 500 and many <= 12 * few


PARTS = {"import": importing, "polling": polling, "update": updating}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(parts: tuple[str, ...]) -> None:
    met = []
    for name in parts or PARTS:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            met.append(PARTS[name](Path(folder)))
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
