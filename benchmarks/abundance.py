"""The abundance model's speed and memory, and NUTS beside the reports' random-walk Metropolis.

python -m benchmarks.abundance [RIVER ...]
"""

import io
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import click
import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import psutil
from numpyro.diagnostics import effective_sample_size

from forecasts.assessment.abundance.fit import Fit, fit_model
from forecasts.assessment.abundance.jax_setup import compiled
from forecasts.assessment.abundance.posterior import CHAINS, Target, log_density, sample_posterior, target_of
from jobs.rivers import load_river

RIVERS = ("stewiacke", "big-salmon", "middle", "baddeck")
KEPT, THINNING = 2750, 100  # for each chain: 1.1 million steps in all, of which 100,000 are burn-in
BURN_IN = 250


def command(*arguments: str) -> tuple[float, float, float, pd.Series]:
    """Run the command, and return its seconds, CPU seconds, peak megabytes and estimates.

    It runs in a new process, so that the time for imports and compilation is included.
    """
    with tempfile.TemporaryFile() as output:
        start, cpu, peak = time.perf_counter(), 0.0, 0
        line = [sys.executable, "-m", "service", "assess", "abundance", *arguments, "--csv"]
        process = psutil.Popen(line, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                cpu, peak = sum(process.cpu_times()[:2]), max(peak, process.memory_info().rss)
            time.sleep(0.02)
        seconds = time.perf_counter() - start
        if process.returncode:
            raise click.ClickException(f"runcast assess abundance {' '.join(arguments)} failed.")
        output.seek(0)
        return seconds, cpu, peak / 1e6, pd.read_csv(io.BytesIO(output.read())).set_index("quantity").estimate


def _chain(seed: int, proposal: Any, target: Target) -> Any:
    def step(state: Any, chance: Any) -> Any:
        (values, density), (jump, log_uniform) = state, chance
        trial = values + jump
        inside = ((trial > target.low) & (trial < target.low + target.width)).all()
        trial_density = jnp.where(inside, log_density(trial, target), -jnp.inf)
        accepted = log_uniform < trial_density - density
        return (jnp.where(accepted, trial, values), jnp.where(accepted, trial_density, density)), accepted

    def stretch(state: Any, key: Any) -> Any:
        jump_key, accept_key = jax.random.split(key)
        jumps = jax.random.normal(jump_key, (THINNING, proposal.shape[1])) @ proposal.T
        state, accepted = jax.lax.scan(step, state, (jumps, -jax.random.exponential(accept_key, (THINNING,))))
        return state, (state[0], accepted.mean())

    start = target.vector[target.free]
    return jax.lax.scan(stretch, (start, log_density(start, target)), jax.random.split(jax.random.key(seed), KEPT))[1]


_compiled_chain = compiled(_chain, optimised=True)


def metropolis(fit: Fit) -> tuple[float, float]:
    """Run random-walk Metropolis, and return the fewest effective draws of any year and the share accepted.

    It starts from the fit, with normal proposals from the inverse Hessian x 2.38^2 / dimension. It is compiled and
    threaded in the same way as NUTS.
    """
    target, free = jax.device_put(target_of(fit)), fit.table[fit.table.free]
    proposal = fit.root[free.index] * 2.38 / np.sqrt(len(free))
    with ThreadPoolExecutor(CHAINS) as pool:
        chains = list(pool.map(lambda seed: jax.device_get(_compiled_chain(seed, proposal, target)), range(CHAINS)))
    draws, accepted = (np.array(part)[:, BURN_IN:] for part in zip(*chains, strict=True))
    return effective_sample_size(draws[..., free.name == "log_abundance"]).min(), accepted.mean()


def nuts(fit: Fit) -> tuple[float, float]:
    """The fewest effective draws of any year, and the divergences."""
    posterior = sample_posterior(fit, 1000)
    return posterior.table.effective[posterior.table.name == "log_abundance"].min(), posterior.divergences


def rates(sampler: Callable[[Fit], tuple[float, float]], fit: Fit) -> tuple[str, float]:
    """Describe a sampler's effective draws a second, with and without compilation, and return its diagnostic."""
    jax.clear_caches()
    target_of(fit)
    seconds = []
    for _ in range(2):
        start = time.perf_counter()
        effective, diagnostic = sampler(fit)
        seconds.append(time.perf_counter() - start)
    return (
        f"{effective:,.0f} effective: {effective / seconds[0]:,.0f}/s, {effective / seconds[1]:,.0f}/s compiled",
        diagnostic,
    )


@click.command()
@click.argument("rivers", nargs=-1)
def main(rivers: tuple[str, ...]) -> None:
    for name in rivers or RIVERS:
        click.echo(name)
        for label, options in (("fit", ()), ("--posterior", ("--posterior",))):
            seconds, cpu, megabytes, figures = command(name, *options)
            effective = f", {figures['effective_draws:fewest of any year']:,.0f} effective" if options else ""
            click.echo(f"  {label:<12}{seconds:.1f} s ({cpu:.1f} s of CPU), {megabytes:,.0f} MB{effective}")
        river = load_river(name)
        assert river.settings.abundance
        fit = fit_model(river, river.settings.abundance)
        click.echo("  NUTS        {}; {:.0f} divergences".format(*rates(nuts, fit)))
        click.echo("  Metropolis  {}; {:.0%} accepted".format(*rates(metropolis, fit)))


if __name__ == "__main__":
    main()
