"""Stock assessment: from a river's counts and catches to returns, spawners and eggs.

The works that the docstrings cite are listed in docs/methods/references.md.
"""

from forecasts.assessment.abundance import assess_abundance, assess_sensitivity
from forecasts.assessment.base.result import Assessment
from forecasts.assessment.base.river import River
from forecasts.assessment.juveniles.densities import assess_juveniles
from forecasts.assessment.juveniles.zippin import zippin
from forecasts.assessment.returns.angling import assess_angling
from forecasts.assessment.returns.fence import assess_fence
from forecasts.assessment.returns.gazey_staley import gazey_staley
from forecasts.assessment.returns.mark_recapture import assess_mark_recapture
from forecasts.assessment.status.compare import assess_compare
from forecasts.assessment.status.outlook import assess_outlook
from forecasts.assessment.status.requirement import assess_requirement
from forecasts.assessment.status.stock_recruit import assess_stock_recruit
from forecasts.assessment.status.trend import assess_trend

__all__ = [
    "Assessment",
    "River",
    "assess_abundance",
    "assess_angling",
    "assess_compare",
    "assess_fence",
    "assess_juveniles",
    "assess_mark_recapture",
    "assess_outlook",
    "assess_requirement",
    "assess_sensitivity",
    "assess_stock_recruit",
    "assess_trend",
    "gazey_staley",
    "zippin",
]
