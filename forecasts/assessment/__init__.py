"""Stock assessment: from a river's counts and catches to returns, spawners and eggs."""

from forecasts.assessment.angling import assess_angling
from forecasts.assessment.fence import assess_fence
from forecasts.assessment.result import Assessment
from forecasts.assessment.river import River

__all__ = ["Assessment", "River", "assess_angling", "assess_fence"]
