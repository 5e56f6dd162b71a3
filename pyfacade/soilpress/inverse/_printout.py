"""The command's table and CSV columns."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from soilpress._shared.command_line.commands import four_digits, table
from soilpress._shared.results.calculation import Headline
from soilpress.inverse._dimensions import DIMENSIONS
from soilpress.inverse._key_figures import KeyFigure, verdict
from soilpress.inverse._model.wall import props_of

if TYPE_CHECKING:
    from soilpress.inverse._results import InverseResult

_TABLE_ROWS = 25
_SHOWN = ("pressure", "pressure_low", "pressure_high", "shear", "moment", "deflection")


def csv_columns(result: "InverseResult") -> dict[str, Iterable[object]]:
    """The profiles at the nodes, one survey after another."""
    columns: dict[str, Iterable[object]] = {
        "survey": [name for name in result.names for _ in result.depth],
        "depth": np.tile(result.depth, len(result.names)),
    }
    for name, values in result.profiles(result.depth).items():
        columns[name] = values.ravel(order="F")
    return columns


def summary(result: "InverseResult", survey: int) -> str:
    """One survey's key figures, then what was learnt of the wall, the profiles and the noise."""
    noise = ", ".join(f"{level:.3g}" for level in _of_survey(result, result.noise, survey))
    lines = [f"Survey {result.names[survey]!r}, with 95 % bands"]
    for name, value, unit, remark in headlines(result, survey):
        lines.append(f"{name}: {value} {unit}".rstrip() + (f", {remark}" if remark else ""))
    lines += ["", _profile_table(result, survey), f"Noise: {noise}"]
    for number, errors in enumerate(result.probe_errors):
        if errors:
            lines.append(f"readings[{number}]: {errors.in_words(survey, result.units.length or '')}")
    return "\n".join(lines)


def headlines(result: "InverseResult", survey: int) -> list[Headline]:
    """Return one survey's key figures with their bands and verdicts, then what was learnt of the wall."""
    figures = result.key_figures

    def judged(name: str, figure: KeyFigure, quantity: str, caveat: str = "") -> Headline:
        value, low, high = (np.ravel(field)[survey] for field in (figure.value, figure.low, figure.high))
        judgement = verdict(np.ravel(figure.determined)[survey], np.ravel(figure.rough)[survey])
        if result._misfit[survey]:
            caveat = ", since the model does not fit"
        return Headline(name, _with_band(value, low, high), result.units.of(DIMENSIONS[quantity]), judgement + caveat)

    ends = result.wall.head, result.wall.toe
    unseen = "fixed" not in ends and "free" in ends and all(each.kind != "deflection" for each in result.readings)
    caveat = "; it leaves out the wall's rigid movement, which no reading shows" if unseen else ""
    found = [
        judged("Peak moment", figures.peak_moment, "moment"),
        judged("Depth of the peak moment", figures.peak_moment_depth, "depth"),
        judged("Largest deflection", figures.largest_deflection, "deflection", caveat),
    ]
    for prop, force in zip(props_of(result.wall), figures.prop_forces, strict=True):
        found.append(judged(f"Prop at {prop.depth:g}", force, "force"))
    percent = 100 * np.ravel(result.pressure_uncertainty)[survey]
    reach = f"{percent:.0f}" if percent < 1000 else "over 1000"
    found.append(Headline("Pressure", f"give or take {reach} % overall", "", result.pressure_verdict(survey)))
    return found + _as_built(result)


def _as_built(result: "InverseResult") -> list[Headline]:
    found = []
    for prop, depth, band in zip(props_of(result.wall), result.prop_depths, result.prop_depth_band.T, strict=True):
        if prop.depth_error:
            name = f"Depth of the prop drawn at {prop.depth:g}"
            found.append(Headline(name, _with_band(depth, *band), result.units.length or ""))
    if result.wall.stiffness_error:
        found.append(Headline("EI over that given", _with_band(result.stiffness_factor, *result.stiffness_factor_band)))
    return found


def _profile_table(result: "InverseResult", survey: int) -> str:
    depth = np.linspace(0, result.wall.length, _TABLE_ROWS)
    profiles = result.profiles(depth)
    columns = {"depth": depth.tolist()}
    for name in _SHOWN:
        values = _of_survey(result, profiles[name], survey)
        columns[name] = four_digits(values, negligible=1e-9 * np.abs(values).max())
    return table(columns)


def _with_band(value: float, low: float, high: float) -> str:
    return f"{value:.4g} ({low:.4g} to {high:.4g})"


def _of_survey(result: "InverseResult", values: np.ndarray, survey: int) -> np.ndarray:
    return values.reshape(-1, len(result.names))[:, survey]
