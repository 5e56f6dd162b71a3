"""Figures that a notebook shows, their headings and legends, and the colours that mean the same in all of them."""

import textwrap
from collections.abc import Callable, Sequence
from io import BytesIO

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure, SubFigure
from matplotlib.text import Text
from matplotlib.ticker import LogFormatter, ScalarFormatter
from matplotlib.transforms import ScaledTranslation

from soilpress._shared.errors import InputError
from soilpress._shared.files.text import printable

BLUE = "#2f6db3"
ORANGE = "#d9731a"
TENSION = "#c8202f"
LOAD = "#6a3d9a"
SOIL = "#eadfc4"

_BELOW_LABEL = 0.5  # inches from the axes down to a legend, past the ticks and their label


class InlineFigure(Figure):
    """A figure that a notebook shows as a picture, whether or not pyplot has been imported."""

    def _repr_png_(self) -> bytes:
        image = BytesIO()
        self.savefig(image, format="png", dpi=90)
        return image.getvalue()


def alone(figure: Figure, panel: Callable[[Axes], None]) -> None:
    """Fill a figure with one panel, and trim its height to that of a drawing to scale."""
    figure.set_layout_engine("compressed")  # "constrained" can push the title of a drawing to scale off the page
    axes = figure.subplots()
    panel(axes)
    height = 5.2
    if axes.get_aspect() == 1:
        height = min(5.4 * axes.get_data_ratio() + 2, 6)
    figure.set_size_inches(7, height)


def draw_rows(
    figure: Figure, rows: Sequence[Sequence[Callable[[Axes], None]]], heights: Sequence[float] | None = None
) -> None:
    """Fill a figure with rows of panels."""
    strips = figure.subfigures(len(rows), squeeze=False, height_ratios=heights)[:, 0]
    for strip, row in zip(strips, rows, strict=True):
        for axes, panel in zip(strip.subplots(1, len(row), squeeze=False)[0], row, strict=True):
            panel(axes)


def on_own_axes(axes: Axes, panel: Callable[[Axes], None]) -> Figure:
    """Draw a panel on the user's axes, and return the whole figure that they are in."""
    if not isinstance(axes, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {type(axes).__name__}")
    panel(axes)
    keep_literal(axes)
    return axes.figure.figure


def keep_literal(artist: Artist) -> None:
    """Keep the user's titles, names and units from being read as mathematics, or from spoiling the file."""
    numbers = {
        text
        for axis in artist.findobj(Axis)
        if isinstance(axis.get_major_formatter(), ScalarFormatter | LogFormatter)
        for text in axis.findobj(Text)
        if text is not axis.label
    }
    for text in set(artist.findobj(Text)) - numbers:
        text.set_text(printable(text.get_text()))
        if "$" in text.get_text():
            text.set_parse_math(False)


def heading(figure: Figure, title: str, subject: str) -> None:
    """Head a figure with the user's title, if there is one, over what it shows."""
    lines = textwrap.wrap(title, 110, max_lines=2, placeholder=" ...")
    if subject:
        lines.append(subject)
    if lines:
        figure.suptitle("\n".join(lines))


def legend_below(axes: Axes, columns: int = 2) -> None:
    """Put a legend under the axes, where it hides nothing."""
    entries = _entries([axes])
    if entries:
        below = axes.transAxes + ScaledTranslation(0, -_BELOW_LABEL, axes.figure.dpi_scale_trans)
        axes.legend(
            entries.values(),
            entries,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=below,
            borderaxespad=0,
            columnspacing=1,
            ncols=columns,
            frameon=False,
            fontsize="small",
        )


def join_legends(figure: Figure | SubFigure, panels: Sequence[Axes], columns: int = 6) -> None:
    """Replace the panels' own legends with one under them all."""
    for axes in panels:
        if legend := axes.get_legend():
            legend.remove()
    entries = _entries(panels)
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns, frameon=False, fontsize="small")


def _entries(panels: Sequence[Axes]) -> dict[str, Artist]:
    """Return what has a label in the panels, with each label once."""
    entries: dict[str, Artist] = {}
    for axes in panels:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    return entries
