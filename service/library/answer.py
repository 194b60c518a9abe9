"""What `runcast.forecast` returns."""

import json
from collections.abc import Callable
from html import escape
from os import PathLike
from typing import TYPE_CHECKING, Any

import pandas as pd

from forecasts.core.evidence import Evidence
from jobs.stocks.document import forecast_document, forecast_summary
from jobs.stocks.report import Report
from jobs.text import forecast as wording
from jobs.text.summary import Spread
from service.figures import picture_path
from service.library.keywords import with_keywords
from service.library.questions import question_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class PlainText(str):
    """Text that a notebook or a prompt shows as it would be printed."""

    def __repr__(self) -> str:
        return str(self)


class Answer:
    """A forecast of one season's returns, as words, a table, a figure or JSON. A notebook shows the first two."""

    def __init__(self, report: Report, evidence: Evidence, worded: Callable[[str], str] = with_keywords) -> None:
        self._report, self._evidence, self._worded = report, evidence, worded

    def summary(self) -> str:
        """Return what `runcast forecast` prints: any questions, the forecast, its warnings, and the models."""
        paragraphs = [
            question_lines(self._report.questions),
            self._sentences() + self._warnings(),
            [self._models().to_string()],
            self._left_out(),
        ]
        return PlainText("\n\n".join("\n".join(map(self._worded, lines)) for lines in paragraphs if lines))

    def to_dict(self) -> dict[str, Any]:
        """Return the output of `runcast forecast --json`, whose fields are in docs/reference/routes.md."""
        return json.loads(json.dumps(forecast_document(self._report)))

    def to_frame(self) -> pd.DataFrame:
        """Return a table with a row for the ensemble, and then a row for each model in order of weight.

        The columns are `weight`, the quantiles of the returns from "0.025" to "0.975", the chances (`exceeds_target`
        and the like), and `typical_error`: the mean error on this date in earlier seasons, as a share of the returns.
        """
        rows = {
            model["name"]: {"weight": model["weight"], **model["quantiles"], **model["probabilities"]}
            | {"typical_error": model["record"] and model["record"]["typical_error"]}
            for model in self._by_weight()
        }
        return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("model")

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Return a matplotlib figure of the count so far against past seasons, and the chance of each size of run.

        With a `path` that ends in .png, .svg or .pdf, the figure is also saved.
        """
        from service.figures.forecast import draw
        from service.figures.style import save

        figure = draw(self._report, self._evidence)
        if path is not None:
            save(figure, picture_path(path))
        return figure

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        def lines(texts: list[str]) -> str:
            return "<br>".join(escape(self._worded(text)) for text in texts)

        html = f"<p>{lines(self._sentences())}</p><p><b>{lines(self._warnings())}</b></p>{self._models().to_html()}"
        if questions := question_lines(self._report.questions):
            html = f"<p><b>{lines(questions)}</b></p>{html}"
        if left_out := self._left_out():
            html += f"<details><summary>Models left out</summary>{lines(left_out)}</details>"
        return html

    def _sentences(self) -> list[str]:
        forecast = forecast_summary(self._report)
        return [
            *([wording.SIMULATED] if self._report.simulated else []),
            wording.headline(forecast),
            *(wording.chance_sentence(forecast, name) for name in forecast.references),
            wording.count_so_far(forecast),
            *wording.since_last_week(forecast),
            *wording.context(forecast),
        ]

    def _warnings(self) -> list[str]:
        return [f"Warning: {self._worded(text)}" for text in self._report.warnings if text != wording.SIMULATED]

    def _left_out(self) -> list[str]:
        return [f"Left out, {name}: {self._worded(reason)}" for name, reason in self._report.forecast.left_out.items()]

    def _by_weight(self) -> list[dict[str, Any]]:
        document = forecast_document(self._report)
        return [
            document | {"name": "ensemble", "weight": 1},
            *sorted(document["models"], key=lambda model: -model["weight"]),
        ]

    def _models(self) -> pd.DataFrame:
        rows = {
            model["name"]: [
                f"{model['weight']:.0%}",
                *(f"{fish:,}" for fish in Spread.from_json(model["quantiles"]).rounded()),
                f"{model['record']['typical_error']:.0%}" if model["record"] else "",
            ]
            for model in self._by_weight()
        }
        headings = pd.Index(["weight", "10%", "median", "90%", "past error"], name="model")
        return pd.DataFrame(list(rows.values()), list(rows), headings)
