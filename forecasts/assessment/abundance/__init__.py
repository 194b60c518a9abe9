"""The index-based abundance model. The modules that need JAX are imported only when a model is fitted."""

from collections.abc import Callable
from importlib.util import find_spec

from forecasts.assessment.base.prerequisites import require
from forecasts.assessment.base.result import Assessment
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import Abundance, AbundanceModel
from forecasts.core.messages import InputError, RuncastError

EFFECTIVE_DRAWS = 1000  # from a report: Res. Doc. 2003/108 keeps 1,000 draws


def assess_abundance(
    river: River,
    *,
    variant: str | None = None,
    posterior: bool = False,
    effective_draws: int = EFFECTIVE_DRAWS,
    progress: Callable[[float], None] | None = None,
) -> Assessment:
    """Returns N, spawners S and eggs by year, fitted to all of a river's series at once, with declines and viability.

        catch = N (1 - exp(-q effort))        S = N - fish killed        ln index = ln(expected from N or S) + error

    `abundance.model` has every equation (DFO Res. Docs 2003/108, 2003/119 and 2009/080), and viability follows Dennis
    and others (1991). The fit is by maximum likelihood. Check the result's `sound` before using it.

    Parameters
    ----------
    river
        A river with an `[abundance]` section, and at least one series of adults.
    variant
        The name of one of the river's `[abundance.variants]`, to fit in place of its base model.
    posterior, effective_draws
        Also sample by NUTS (Hoffman and Gelman 2014), until every year's abundance has that many effective draws.
    progress
        Called with the share of the sampling that is done.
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
    """Five-year means and declines under the river's base abundance model and under each of its variants.

    Each is a fit of `assess_abundance`, and decline = 1 - recent mean / earlier mean (DFO Res. Doc. 2003/108).

    Parameters
    ----------
    river
        A river with at least one of `[abundance.variants]`.
    """
    settings = _settings(river)
    if not settings.variants:
        raise InputError(f"{river.name} has no variants. Add some under [abundance.variants].")
    from forecasts.assessment.abundance.sensitivity import sensitivity

    return sensitivity(river, settings)


def _settings(river: River) -> Abundance:
    require("abundance", river)
    if not (find_spec("jax") and find_spec("numpyro")):
        raise RuncastError(
            'The abundance model needs JAX and NumPyro. In a clone of runcast, run: pip install ".[assess]"'
        )
    assert river.settings.abundance
    return river.settings.abundance


def _variant(settings: Abundance, name: str | None) -> AbundanceModel:
    if name is not None and name not in settings.variants:
        known = ", ".join(settings.variants)
        others = f"The variants under [abundance.variants] are: {known}." if known else "river.toml defines none."
        raise InputError(f"There is no variant {name}. {others}")
    return settings if name is None else settings.variants[name]
