"""The index-based abundance model: a river's patchy series, joined in one likelihood.

DFO Res. Docs 2003/108, 2003/119 and 2009/080. The modules that need JAX are imported only when a model is fitted.
"""

from collections.abc import Callable
from importlib.util import find_spec

from forecasts.assessment.base.prerequisites import require
from forecasts.assessment.base.result import Assessment
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import Abundance, AbundanceModel
from forecasts.core.messages import InputError, Message, RuncastError

EFFECTIVE_DRAWS = 1000


def assess_abundance(
    river: River,
    *,
    variant: str | None = None,
    posterior: bool = False,
    effective_draws: int = EFFECTIVE_DRAWS,
    progress: Callable[[float], None] | None = None,
) -> Assessment:
    """Returns, spawners and eggs by year, with declines and viability. Check the result's `sound` before using it.

    The fit is by maximum likelihood. With `posterior`, NUTS then runs until every year's abundance has
    `effective_draws`, and calls `progress` with the share of that work done.
    """
    model = _variant(_settings(river), variant)
    from forecasts.assessment.abundance.fit import fit_model
    from forecasts.assessment.abundance.report import report

    fit = fit_model(river, model)
    if not posterior:
        return report(river, fit, None, variant)
    from forecasts.assessment.abundance.posterior import sample_posterior

    return report(river, fit, sample_posterior(fit, effective_draws, progress), variant)


def assess_sensitivity(river: River) -> Assessment:
    """Five-year means and declines under the river's own abundance model and under each of its variants."""
    settings = _settings(river)
    if not settings.variants:
        raise InputError(Message("{river} has no variants. Add some under [abundance.variants].", river=river.name))
    from forecasts.assessment.abundance.sensitivity import sensitivity

    return sensitivity(river, settings)


def _settings(river: River) -> Abundance:
    require("abundance", river)
    if not (find_spec("jax") and find_spec("numpyro")):
        raise RuncastError(
            Message('The abundance model needs JAX and NumPyro. In a clone of runcast, run: pip install ".[assess]"')
        )
    assert river.settings.abundance
    return river.settings.abundance


def _variant(settings: Abundance, name: str | None) -> AbundanceModel:
    if name is not None and name not in settings.variants:
        raise InputError(
            Message(
                "There is no variant {name}. Those under [abundance.variants] are: {names}.",
                name=name,
                names=", ".join(settings.variants) or "none",
            )
        )
    return settings if name is None else settings.variants[name]
