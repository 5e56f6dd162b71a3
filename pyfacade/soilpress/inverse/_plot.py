"""One survey of a wall: readings and fit, moment, shear and pressure, against depth."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from soilpress._shared.checks import Floats
from soilpress._shared.drawing.canvas import BLUE, ORANGE, heading, join_legends, legend_below
from soilpress._shared.drawing.figures import Panel, Picture
from soilpress._shared.drawing.symbols import figure_text, note
from soilpress._shared.errors import muted
from soilpress.inverse._dimensions import DIMENSIONS
from soilpress.inverse._history_plot import draw_history, draw_p_y
from soilpress.inverse._model.rankine import Rankine
from soilpress.inverse._model.readings import quantity_read
from soilpress.inverse._printout import cracked_in, stage_in_words
from soilpress.inverse._sketch import sketch

if TYPE_CHECKING:
    from soilpress.inverse._results import InverseResult

_PROFILES = ("moment", "shear", "pressure", "deflection")


def picture(result: "InverseResult", survey: int, rankine: Rankine | None) -> Picture:
    """Return the sketch, a panel for each set of readings ("fit", or "fit_0" and so on), and one for each profile.

    Several surveys also have the panels "envelope", "history" and "p_y".
    """
    if rankine and rankine.dig_level is None:
        rankine = replace(rankine, dig_level=result._fit.built.wall_of(survey).dig_level)
    depth = np.union1d(_nodes(result, survey), np.linspace(0, result.wall.length, 241))
    drawings: dict[str, Panel] = {"sketch": partial(sketch, result=result, survey=survey, rankine=rankine)}
    for number in range(len(result.readings)):
        name = "fit" if len(result.readings) == 1 else f"fit_{number}"
        drawings[name] = partial(_draw_fit, result=result, number=number, survey=survey, depth=depth)
    for name in _PROFILES:
        drawings[name] = partial(_draw_profile, result=result, quantity=name, survey=survey, depth=depth)
    drawings["pressure"] = partial(_draw_pressure, result=result, survey=survey, rankine=rankine)
    panels = {name: partial(_against_depth, result=result, drawing=drawing) for name, drawing in drawings.items()}
    shown = [panel for name, panel in panels.items() if name != "deflection"]
    if len(result.names) > 1:
        envelope = partial(_draw_envelope, result=result, survey=survey, depth=depth)
        panels["envelope"] = partial(_against_depth, result=result, drawing=envelope)
        panels["history"] = partial(draw_history, result=result)
        panels["p_y"] = partial(draw_p_y, result=result)
    return Picture(panels, partial(_overview, result=result, survey=survey, panels=shown))


def _overview(figure: Figure, result: "InverseResult", survey: int, panels: Sequence[Panel]) -> None:
    figure.set_size_inches(2.7 * len(panels), 6)
    row = figure.subplots(1, len(panels), sharey=True)
    for axes, panel in zip(row, panels, strict=True):
        panel(axes)
        axes.label_outer()
    join_legends(figure, row, columns=10)
    heading(figure, result.title, f"Survey {result.names[survey][:80]}{stage_in_words(result, survey)}")


def _nodes(result: "InverseResult", survey: int) -> Floats:
    """Return the depths between which the pressure is linear, with one on each side of every jump."""
    wall = result._fit.built.wall_of(survey)
    jumps = np.concatenate([result.prop_depths, wall.jumps, np.reshape(wall.loads, (-1, 2))[:, 0]])
    just_above = (1 - 1e-9) * jumps
    depth = np.unique(np.concatenate([result.depth, jumps, just_above]))
    shallowest, deepest = result.prop_depth_band
    return np.union1d(depth, np.linspace(shallowest, deepest, 9))


def _against_depth(axes: Axes, result: "InverseResult", drawing: Panel) -> None:
    drawing(axes)
    length = result.wall.length
    axes.set(ylabel=_label(result, "depth"), ylim=(1.03 * length, -0.03 * length))
    legend_below(axes, columns=3)


def _finish(axes: Axes, result: "InverseResult", survey: int, quantity: str) -> None:
    axes.set_xlabel(_label(result, quantity))
    axes.axvline(0, color="0.4", linewidth=0.8)
    _draw_props(axes, result, survey)
    if (level := result._fit.built.wall_of(survey).dig_level) is not None:
        axes.axhline(level, color="0.3", linewidth=0.8, linestyle="-.", label="dig level")
    axes.grid(alpha=0.3)
    axes.locator_params(axis="x", nbins=4)
    axes.ticklabel_format(axis="x", scilimits=(-3, 6))


def _draw_fit(axes: Axes, result: "InverseResult", number: int, survey: int, depth: Floats) -> None:
    readings = result.readings[number]
    quantity, factor = quantity_read(readings)
    axes.plot(factor * _column(result.value(depth, quantity), survey), depth, color=BLUE, label="fit", zorder=3)
    gauge_depth = np.asarray(readings.depth)
    foot = result._feet[number][survey]
    values = _column(np.asarray(readings.bending), survey) + foot
    if foot:
        axes.set_title(f"with the foot's {figure_text(foot, result.units.length or '')}", fontsize="medium")
    size = 4 if len(gauge_depth) < 60 else 1.5
    means = result._means[number]
    colour = "0.25" if means is None else "0.7"
    axes.plot(values, gauge_depth, "o", color=colour, markersize=size, label="readings", rasterized=len(values) > 2000)
    if means is not None:
        axes.plot(_column(means[1], survey), means[0], "o", color="0.1", markersize=2, label="their means")
    suspects = _column(result.suspects[number], survey)
    if suspects.any():
        axes.plot(values[suspects], gauge_depth[suspects], "rx", markersize=9, label="suspect")
    _finish(axes, result, survey, readings.kind)


def _draw_profile(axes: Axes, result: "InverseResult", quantity: str, survey: int, depth: Floats) -> None:
    low, high = (_column(end, survey) for end in result.band(depth, quantity))
    axes.fill_betweenx(depth, low, high, color=BLUE, alpha=0.25, linewidth=0, label="95 % band")
    with muted():  # the band and the title say how well it is determined
        values = _column(result.value(depth, quantity), survey)
    axes.plot(values, depth, color=BLUE)
    if quantity == "moment":
        for top, bottom in cracked_in(result, survey):
            axes.axhspan(top, bottom, color="0.5", alpha=0.15, linewidth=0, label="cracked")
    if quantity == "pressure" and not np.ravel(result.pressure_determined)[survey]:
        axes.set_title(result.pressure_verdict(survey), fontsize="medium")
    else:
        _label_peaks(axes, values, depth)
    _finish(axes, result, survey, quantity)


def _draw_envelope(axes: Axes, result: "InverseResult", survey: int, depth: Floats) -> None:
    """Draw the largest moment of each sign in the surveys up to one."""
    order = result._fit.built.order.tolist()
    so_far = order[: order.index(survey) + 1]
    moment = result.moment(depth)
    profiles = np.array([moment, *result.band(depth, "moment")])[..., so_far]
    extremes = np.array([profiles.max(axis=2, initial=0), profiles.min(axis=2, initial=0)])
    for value, low, high in extremes:
        axes.fill_betweenx(depth, low, high, color=BLUE, alpha=0.25, linewidth=0, label="95 % band")
        axes.plot(value, depth, color=BLUE, label="largest so far")
    axes.plot(moment[:, survey], depth, "k--", linewidth=1, label="this survey")
    _label_peaks(axes, extremes[:, 0].ravel(), np.tile(depth, 2))
    doubted = result._misfit[so_far].sum()
    axes.set_title("Envelope" + f"; the model does not fit {doubted} of its surveys" * bool(doubted), fontsize="medium")
    _finish(axes, result, survey, "moment")


def _draw_pressure(axes: Axes, result: "InverseResult", survey: int, rankine: Rankine | None) -> None:
    _draw_profile(axes, result, "pressure", survey, _nodes(result, survey))
    if rankine is not None:
        _draw_rankine(axes, rankine, np.linspace(0, result.wall.length, 241))


def _label_peaks(axes: Axes, values: Floats, depth: Floats) -> None:
    """Label the largest value of each sign, unless it is slight beside the other."""
    axes.set_xmargin(0.35)
    for sign in (1, -1):
        peak = np.argmax(sign * values)
        if sign * values[peak] > 0.05 * np.abs(values).max():
            axes.plot(values[peak], depth[peak], "k.", markersize=4)
            note(axes, figure_text(values[peak]), (values[peak], depth[peak]), (4 * sign, 0), "black")


def _draw_props(axes: Axes, result: "InverseResult", survey: int) -> None:
    drawn = result._fit.as_built.drawn
    for number in drawn.numbers[drawn.stages[survey]]:
        prop, depth, band = drawn.props[number], result.prop_depths[number], result.prop_depth_band[:, number]
        axes.axhline(depth, color=ORANGE, linewidth=1, label="prop")
        if prop.depth_error:
            axes.axhspan(*band, color=ORANGE, alpha=0.2, linewidth=0)
            axes.axhline(prop.depth, color=ORANGE, linewidth=1, linestyle=":", label="prop, as drawn")


def _draw_rankine(axes: Axes, rankine: Rankine, depth: Floats) -> None:
    # The limits stay those of the result, which the full passive pressure would dwarf.
    left, right = axes.get_xlim()
    margin = 0.05 * (right - left)
    axes.set_xlim(left - margin, right + margin)
    axes.plot(rankine.active(depth), depth, "k:", label="Rankine, active")
    if rankine.dig_level is not None:
        below = depth[depth >= rankine.dig_level]
        axes.plot(rankine.net(below), below, "k--", linewidth=1, label="Rankine, net")


def _label(result: "InverseResult", quantity: str) -> str:
    return result.units.label(quantity, DIMENSIONS[quantity])


def _column(values: np.ndarray, survey: int) -> np.ndarray:
    return values.reshape(len(values), -1)[:, survey]
