"""What all figures share: colours, labels and saving."""

from io import BytesIO
from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#555555"  # told apart with any colour vision
NUMBERS = FuncFormatter(lambda value, _: f"{value / 1e6:,.4g}M" if abs(value) >= 1e6 else f"{value:,.6g}")
UNDATED = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


class NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        picture = BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def plain(text: str) -> str:
    """Escape users' text, so that matplotlib does not read it as mathematics."""
    return "".join(filter(str.isprintable, text)).replace("$", r"\$")


def panels(figure: Figure, count: int, columns: int = 2) -> list[Axes]:
    columns = min(count, columns)
    rows = -(-count // columns)
    figure.set_size_inches(max(8, 5.2 * columns), 0.5 + 4 * rows)
    axes = [figure.add_subplot(rows, columns, position + 1) for position in range(count)]
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return axes


def finish(axes: Axes, title: str, xlabel: str = "", ylabel: str = "") -> None:
    axes.set_title(title, loc="left", fontsize="medium")
    axes.set(xlabel=xlabel, ylabel=ylabel)
    if axes.get_legend_handles_labels()[0]:
        below = (0.5, -0.17 if xlabel else -0.08)
        axes.legend(frameon=False, fontsize="small", loc="upper center", bbox_to_anchor=below, ncols=5, columnspacing=1)


def reference(axes: Axes, level: float | None, label: str, colour: str = GREEN) -> None:
    if level:
        axes.axhline(level, color=colour, linestyle="--", linewidth=1, label=label)


def save(figure: Figure, path: Path) -> None:
    """Save a figure reproducibly: the same figure always gives the same bytes."""
    with rc_context({"svg.hashsalt": "runcast"}):
        figure.savefig(path, dpi=150, metadata=UNDATED.get(path.suffix.lower()))
