"""The tables of PIPE, CIRFDN, TRIFDN and FLAFDN."""

from collections.abc import Mapping

from soilpress._shared.files.fortran_numbers import f_format
from soilpress.legacy._al_hunaidi.results import ContactResult

_DATA = {
    "radius": "RADIUS OF PIPE IN METERS",
    "breadth": "BREADTH OF FOOTING IN METERS",
    "depth": "DEPTH OF {level} IN METERS",
    "angle": "ANGULAR SIZE OF FOOTING",
    "rock_depth": "DEPTH OF UNDERLYING ROCK LAYER",
    "modulus": "ELASTIC GROUND E-MODULUS IN KG/S.M.",
    "density": "DENSITY OF GROUND IN KG/C.M.",
    "poisson": "POISSONS RATIO",
    "k0": "COEFF. OF LATERAL PRESSURE",
    "load": "LOAD ON FOOTING IN KG.",
}
# The heading and the format of the first column.
_POSITION = {
    "PIPE": ("ANGLE", "6.2f"),
    "CIRFDN": ("ANG.", "4.1f"),
    "TRIFDN": ("LENGTH", "5.2f"),
    "FLAFDN": ("LENGTH", "5.2f"),
}
_RULE = " *" + "-" * 38 + "*"


def printout(result: ContactResult, answers: Mapping[str, float]) -> str:
    """Lay out the result as the original printed it.

    `answers` are echoed in full, though the footing programs ignore the density and K0.
    """
    lines = _data_box(result, answers)
    lines += _stress_table(result, "resultant", "RESULTANT STRESS DISTRIBUTION")
    faces = ("inner", "outer") if result.program == "PIPE" else ("lower", "upper")
    for face in faces:
        lines += _stress_table(result, face, f"STRESS DISTRIBUTION ON {face.upper()} SURFACE")
    lines += [f" * VERTICAL DISPLACEMENT IS [{f_format(result.displacement, 6):>8}]  *", _RULE]
    return "\n".join(lines)


def _data_box(result: ContactResult, answers: Mapping[str, float]) -> list[str]:
    level = "PIPE CENTER" if result.program == "PIPE" else "FOOTING BOTTOM"
    contents = [f'PROGRAM "{result.program}"', "[ DATA ]"]
    for name, label in _DATA.items():
        if name in answers:
            contents.append(f"{label.format(level=level)} : {f_format(answers[name], 2)}")
    contents.append(f"NUMBER OF SECTIONS (N) : {result.inputs['segments']}")

    border = " " + "*" * 65
    framed = [f" * {line:62}*" for line in contents]
    return [border, *framed, border]


def _stress_table(result: ContactResult, face: str, title: str) -> list[str]:
    heading, position_format = _POSITION[result.program]
    lines = ["", "", f" [ {title} ]", _RULE, f" * {heading:12}{'RAD.':15}{'TAN.':10}*", _RULE]
    columns = result.columns()
    rows = zip(result.position, columns[f"{face}_normal"], columns[f"{face}_tangential"], strict=True)
    for position, normal, tangential in rows:
        place = format(position, position_format)
        lines += [f" * {place:6}{normal:10.1f}{tangential:15.1f}      *", _RULE]
    return lines
