"""Figures of results, whole or a panel at a time. They are matplotlib `Figure`s that need no display."""

from collections.abc import Callable, Mapping
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from soilpress._shared import checks as check
from soilpress._shared.errors import InputError
from soilpress._shared.files.output import write
from soilpress._shared.results.result import FilePath, OwnAxes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "eps")

Panel: TypeAlias = Callable[["Axes"], None]


class Picture(NamedTuple):
    """The ways to draw a result: each panel by its name, and an overview that arranges several on a figure."""

    panels: Mapping[str, Panel]
    overview: Callable[["Figure"], None] | None = None
    """None if there is only one panel."""

    def show(self, path: FilePath | None, panel: str | None, ax: OwnAxes | None) -> "Figure | OwnAxes":
        """Draw the overview or one panel, as `Drawable.plot` describes."""
        from soilpress._shared.drawing import canvas

        if panel is None and ax is None and self.overview:
            return draw(self.overview, path)
        if panel is None and len(self.panels) > 1:
            raise InputError(f"ax takes one panel: give panel as one of {', '.join(self.panels)}")
        names = tuple(self.panels)
        drawing = self.panels[names[0] if panel is None else check.choice("panel", panel, names)]
        if ax is None:
            return draw(canvas.alone, path, drawing)
        figure = canvas.on_own_axes(ax, drawing)
        _save(figure, path)
        return ax  # a notebook would show the user's figure twice if that came back


def draw(drawing: Callable[..., None], path: FilePath | None, *arguments: object) -> "Figure":
    """Call `drawing(figure, *arguments)` on a new figure, and save that to `path`, if any."""
    from soilpress._shared.drawing import canvas

    figure = canvas.InlineFigure(layout="constrained")
    drawing(figure, *arguments)
    canvas.keep_literal(figure)
    _save(figure, path)
    return figure


def format_of(path: FilePath) -> str:
    if (suffix := Path(path).suffix.lower()[1:]) not in FORMATS:
        raise InputError(f"the name of the plot {path} must end in one of .{', .'.join(FORMATS)}")
    return suffix


def _save(figure: "Figure", path: FilePath | None) -> None:
    if path is not None:
        image = BytesIO()
        figure.savefig(image, format=format_of(path), dpi=110)
        write(path, image.getvalue())
