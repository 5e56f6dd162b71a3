"""A wall with its struts, supports, known loads and gauges. A positive pressure pushes it to the right."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from soilpress._shared.drawing.canvas import LOAD, ORANGE, SOIL
from soilpress._shared.drawing.symbols import arrow, figure_text, note, supports
from soilpress._shared.units.dimensions import BEAM_PRESSURE, FORCE_PER_LENGTH, MOMENT_PER_LENGTH, Units
from soilpress.inverse._model.rankine import Rankine
from soilpress.inverse._model.wall import Wall, uncracked_stiffness

if TYPE_CHECKING:
    from soilpress.inverse._results import InverseResult

_MOST_DESCRIBED = 12


def sketch(axes: Axes, result: "InverseResult", survey: int, rankine: Rankine | None) -> None:
    """Draw the wall to the scale of depth, with each prop's force in one survey."""
    drawn = result._fit.as_built.drawn
    wall = drawn.wall_of(survey)
    units = result.units
    axes.set(xlim=(-1, 1), xticks=[], title="The wall")
    if rankine or wall.dig_level is not None:
        _draw_soil(axes, wall, rankine)
    _draw_sections(axes, wall)
    _draw_ends(axes, wall, units.of(MOMENT_PER_LENGTH))
    _draw_known_loads(axes, wall, units)
    for number in drawn.numbers[drawn.stages[survey]]:
        prop = drawn.props[number]
        depth = result.prop_depths[number]
        axes.plot([0.02, 0.9], [depth, depth], color=ORANGE, linewidth=3.5, solid_capstyle="butt", label="prop")
        if prop.depth_error:
            axes.plot([0, 0.9], [prop.depth, prop.depth], ":", color=ORANGE, linewidth=1, label="prop, as drawn")
        if len(wall.props) <= _MOST_DESCRIBED:
            note(axes, _force_in_words(result, number, survey), (0.5, depth), (0, 4), ORANGE)
    for number, readings in enumerate(result.readings):
        depths = np.asarray(readings.depth)
        axes.plot(np.full(len(depths), -0.06 * (number + 1)), depths, ".", color="0.25", markersize=3, label="gauges")


def _force_in_words(result: "InverseResult", prop: int, survey: int) -> str:
    """A sketch has no bands, so a force that is not determined must say so."""
    figure = result.key_figures.prop_forces[prop]
    text = figure_text(np.ravel(figure.value)[survey], result.units.of(FORCE_PER_LENGTH))
    if np.ravel(figure.determined)[survey]:
        return text
    return f"roughly {text}" if np.ravel(figure.rough)[survey] else "force not determined"


def _draw_soil(axes: Axes, wall: Wall, rankine: Rankine | None) -> None:
    behind = rankine.ground if rankine else 0
    levels = wall.dig_level, rankine.dig_level if rankine else None, behind
    front = next(level for level in levels if level is not None)
    for side, surface in (([-1, 0], behind), ([0, 1], front)):
        axes.fill_between(side, surface, max(1.1 * wall.length, surface), color=SOIL, linewidth=0)
        axes.plot(side, [surface, surface], color="0.3", linewidth=0.8)


def _draw_sections(axes: Axes, wall: Wall) -> None:
    """Draw the wall, thicker where it is stiffer."""
    tops, stiffness = uncracked_stiffness(wall).T
    widths = np.maximum(5 * np.cbrt(stiffness / stiffness.max()), 1)
    for top, bottom, width in zip(tops, [*tops[1:], wall.length], widths, strict=True):
        axes.plot([0, 0], [top, bottom], color="black", linewidth=width, solid_capstyle="butt")


def _draw_ends(axes: Axes, wall: Wall, moment_unit: str) -> None:
    for kind, moment, depth, up in ((wall.head, wall.head_moment, 0, 1), (wall.toe, wall.toe_moment, wall.length, -1)):
        if kind != "free":
            supports(axes, np.array([[0, depth]]), kind, size=10)
        if moment:
            note(axes, f"moment {figure_text(moment, moment_unit)}", (0, depth), (6, -2 * up))


def _draw_known_loads(axes: Axes, wall: Wall, units: Units) -> None:
    depth, pressure = np.reshape(wall.known_pressure, (-1, 2)).T
    if pressure.any():
        peak = np.abs(pressure).argmax()
        reach = -0.6 * pressure / abs(pressure[peak])  # on the side from which it pushes
        axes.fill_betweenx(depth, reach, color=LOAD, alpha=0.25, linewidth=0, label="known pressure")
        note(axes, figure_text(pressure[peak], units.of(BEAM_PRESSURE)), (reach[peak], depth[peak]), (0, 3))
    if wall.axial_load:
        note(axes, f"axial {figure_text(wall.axial_load, units.of(FORCE_PER_LENGTH))}", (0, 0), (8, -12))
    loads = np.reshape(wall.loads, (-1, 2))
    for place, force in loads[loads[:, 1] != 0]:
        text = figure_text(abs(force), units.of(FORCE_PER_LENGTH)) if len(loads) <= _MOST_DESCRIBED else ""
        arrow(axes, (0, place), (force, 0), text)
