"""The arrows, supports and figures of a sketch. Their sizes are in points, so they suit any scale."""

import numpy as np
from matplotlib.axes import Axes

from soilpress._shared.checks import Floats
from soilpress._shared.drawing.canvas import LOAD

_SUPPORTS = {"fixed": ("s", "0.25"), "pinned": ("^", "white"), "rollers": ("o", "white"), "guided": ("s", "white")}
_PLATE = {"boxstyle": "square,pad=0.1", "facecolor": "white", "alpha": 0.75, "linewidth": 0}


def figure_text(value: float, unit: str = "") -> str:
    """Return a value to three figures, or in full up to a million, with its unit."""
    digits = f"{value:.0f}" if 999 < abs(value) < 1e6 else f"{value + 0.0:.3g}"
    return f"{digits} {unit}".strip()


def note(axes: Axes, text: str, point: tuple[float, float], offset: tuple[float, float], colour: str = LOAD) -> None:
    """Write beside a point. The text lies on the far side of the `offset`, which is rightward and upward."""
    right, up = np.sign(np.round(offset)).astype(int)
    axes.annotate(
        text,
        point,
        offset,
        textcoords="offset points",
        ha=("center", "left", "right")[right],
        va=("center", "bottom", "top")[up],
        color=colour,
        fontsize="small",
        bbox=_PLATE,
        zorder=6,
    )


def arrow(
    axes: Axes,
    tip: tuple[float, float],
    direction: tuple[float, float],
    text: str = "",
    length: float = 24,
    colour: str = LOAD,
) -> None:
    """Draw an arrow that points rightward and upward by `direction`, with the text at its tail."""
    right, up = -length * np.array(direction) / np.hypot(*direction)
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 9}
    axes.annotate("", tip, (right, up), textcoords="offset points", arrowprops=style, zorder=5)
    if text:
        note(axes, text, tip, (1.08 * right, 1.08 * up), colour)


def strip_load(axes: Axes, x: Floats, y: Floats, direction: tuple[float, float], text: str, row: int = 0) -> None:
    """Draw a load along the surface through x and y. The texts of alternate `row`s stand clear of each other."""
    axes.plot(x, y, color=LOAD, linewidth=2.5, solid_capstyle="butt")
    count = int(np.clip(2 + 25 * np.ptp(x) / np.ptp(axes.get_xlim()), 2, 25))
    if any(direction):
        for place in np.linspace(x[0], x[-1], count):
            arrow(axes, (place, float(np.interp(place, x, y))), direction, length=14)
    middle = (x[0] + x[-1]) / 2
    if text:
        note(axes, text, (middle, float(np.interp(middle, x, y))), (0, 16 + 12 * (row % 2)))


def supports(axes: Axes, points: Floats, kind: str, size: float = 5) -> None:
    """Mark rows of points as "fixed", "pinned", "guided" or on "rollers"."""
    marker, face = _SUPPORTS[kind]
    axes.plot(*points.T, marker, color="0.25", markerfacecolor=face, markersize=size, zorder=4, label=kind)
