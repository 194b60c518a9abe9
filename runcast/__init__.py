"""In-season salmon run forecasts from a file or a DataFrame. docs/reference/python.md is the reference.

>>> import runcast
>>> counts = runcast.read("simulated-counts.csv")  # the command `runcast sample` writes this file
>>> answer = runcast.forecast(counts, as_of="2024-07-15", target=1400)
>>> answer.to_dict()["season"]
2024
"""

from forecasts.core.messages import InputError, NotEnoughData
from forecasts.version import __version__
from service.library.answer import Answer
from service.library.backtest import backtest
from service.library.forecast import forecast
from service.library.tables import DataWarning, read

__all__ = ["Answer", "DataWarning", "InputError", "NotEnoughData", "__version__", "backtest", "forecast", "read"]
