"""Stock assessment: from a river's counts and catches to returns, spawners and eggs."""

from forecasts.assessment.abundance import assess_abundance, assess_sensitivity
from forecasts.assessment.angling import assess_angling
from forecasts.assessment.compare import assess_compare
from forecasts.assessment.fence import assess_fence
from forecasts.assessment.juveniles import assess_juveniles
from forecasts.assessment.mark_recapture import assess_mark_recapture
from forecasts.assessment.outlook import assess_outlook
from forecasts.assessment.requirement import assess_requirement
from forecasts.assessment.result import Assessment
from forecasts.assessment.river import River
from forecasts.assessment.stock_recruit import assess_stock_recruit
from forecasts.assessment.trend import assess_trend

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
]
