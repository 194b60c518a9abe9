import subprocess
import sys
import zipfile
from pathlib import Path

import requests

from tests.projects import running

FROM_WHEEL = """
import sys
sys.path.insert(0, "unpacked")
import forecasts, jobs, runcast, service.cli
assert all("unpacked" in package.__file__ for package in (forecasts, jobs, runcast, service))
service.cli.main()
"""


def test_the_wheel_runs_the_sample_and_the_demo_from_another_folder(tmp_path):
    build = [
        sys.executable,
        "-m",
        "build",
        "--wheel",
        "--no-isolation",
        "--outdir",
        tmp_path,
        Path(__file__).parents[1],
    ]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "unpacked")
    assert (tmp_path / "unpacked" / "runcast" / "py.typed").exists()
    for words in (["sample"], ["forecast", "simulated-counts.csv"]):
        subprocess.run([sys.executable, "-c", FROM_WHEEL, *words], cwd=tmp_path, check=True, capture_output=True)
    with running(tmp_path, "demo", command=[sys.executable, "-c", FROM_WHEEL]) as address:
        assert requests.get(f"{address}/api/v1/stocks/nepisiguit/forecast").json()["simulated"]
        assert "Nepisiguit" in requests.get(address).text
