"""Which columns of a table are surveys. A heading that leaves it in doubt brings a warning."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.dates import has_date
from soilpress.inverse._readers.numbers import is_gap
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import listed
from soilpress.inverse._readers.tables import meanings
from soilpress.inverse._readers.tables.headings import Heading, Table
from soilpress.inverse._readers.units import is_unit_of


class Pick(NamedTuple):
    """The places of a survey's columns."""

    name: str
    front: int
    back: int | None = None


class Choice(NamedTuple):
    picks: list[Pick]
    are_faces: bool = False
    left_out: tuple[str, ...] = ()


def choose(table: Table, keys: set[int], options: Options, is_long: bool) -> Choice:
    """The columns to read, of those that are not `keys`. A long table has only one, or one pair."""
    if options.named:
        return Choice(_briefly(_named(table, options), table))
    headings = {place: table.headings[place] for place in _numeric_columns(table, keys)}
    faces = _faces(table, options)
    others = {place: heading for place, heading in headings.items() if place not in faces}
    likely = {place: heading for place, heading in others.items() if _may_hold_readings(heading, options)}
    if faces:
        likely = {place: each for place, each in likely.items() if _is_reduced(each.name, options.quantity)}
        if not likely or options.baseline or options.probe_constant:
            return Choice(_paired(faces, options), are_faces=True)
    if not faces:
        likely = _with_misnamed(likely, others, options)
    if not likely:
        beside = f", only {listed(heading.text for heading in others.values())}" if others else ""
        cure = _cure(list(others.values()), options)
        raise InputError(f"line {table.line}: there is no column of {options.quantity} beside the depth{beside}{cure}")
    likely = _on_one_axis(likely, options)
    if len(likely) > 1:
        _doubt_surveys(list(likely.values()), options, is_long)
    _refuse_shapes(likely.values(), options)
    left_out = tuple(heading.name for place, heading in headings.items() if place not in likely)
    return Choice(_briefly([Pick(each.name, place) for place, each in likely.items()], table), left_out=left_out)


def all_of(table: Table, options: Options) -> Choice:
    """Every column beside the depths, as surveys or else as pairs of faces."""
    faces = _faces(table, options)
    if any(face.reversed for face in faces.values()):
        return Choice(_paired(faces, options), are_faces=True)
    if options.axis:
        raise InputError("axis is for raw faces: leave it out, and give the ranges of one axis")
    return Choice([_pick(table, place, options) for place in range(1, len(table.headings))])


def _briefly(picks: list[Pick], table: Table) -> list[Pick]:
    """Leave a merged heading out of the surveys' names, if all are under it and it is not their date."""
    headings = [table.headings[pick.front] for pick in picks]
    groups = {heading.name.removesuffix(heading.own_name) for heading in headings}
    if len(groups) > 1 or any(map(has_date, groups)):
        return picks
    return [pick._replace(name=each.own_name or pick.name) for pick, each in zip(picks, headings, strict=True)]


def _pick(table: Table, front: int, options: Options, back: int | None = None) -> Pick:
    """A column that the user chose, unless its heading shows that it is no deflection as it stands."""
    heading = table.headings[front]
    if _is_increment(heading.name, options) and options.increments is None:
        raise InputError(f"{heading.name!r} seems to hold increments: say whether to add them up, with increments")
    _refuse_shapes([heading], options)
    return Pick(heading.name, front, back)


def _refuse_shapes(headings: Iterable[Heading], options: Options) -> None:
    shapes = [heading.text for heading in headings if meanings.SHAPE.search(heading.name)]
    if shapes and options.baseline is None and options.quantity == "deflection":
        raise InputError(
            f"{listed(shapes)} may be the casing's shape, not its movement: "
            "name the zero survey as baseline, or give baseline as false if it has been subtracted"
        )


def _named(table: Table, options: Options) -> list[Pick]:
    faces = _faces(table, options)
    picks = []
    for number, name in enumerate(options.named):
        front = _column_called(name, table)
        if front in faces and len(faces) > 1:
            raise InputError(f"{name!r} is one face of a raw survey: name no column, and the faces are reduced")
        back = _column_called(options.opposite_columns[number], table) if options.opposite_columns else None
        picks.append(_pick(table, front, options, back))
    return picks


def _column_called(name: str, table: Table) -> int:
    found = [place for place, heading in enumerate(table.headings) if heading.is_called(name)]
    if len(found) != 1:
        raise InputError(f"line {table.line}: {len(found)} columns are headed {name!r}")
    return found[0]


def _numeric_columns(table: Table, keys: set[int]) -> list[int]:
    chosen = []
    for place, heading in enumerate(table.headings):
        cells = table.cells(place)
        if place in keys or (place == 0 and not heading.text and _is_row_index(cells)):
            continue
        if all(map(is_gap, cells)):
            if heading.text:
                warn(f"the column {heading.name!r} has no readings, and is left out")
        elif not heading.text:
            raise InputError(f"line {table.line}: column {place + 1} has values but no heading")
        elif all(cell[:1].isalpha() or is_gap(cell) for cell in cells):
            warn(f"the column {heading.name!r} holds words, and is left out")
        else:
            chosen.append(place)
    return chosen


def _is_row_index(cells: list[str]) -> bool:
    """Whether the cells count up from 0 or 1, as data-frame libraries write them."""
    return any(cells == [str(first + number) for number in range(len(cells))] for first in (0, 1))


def _faces(table: Table, options: Options) -> dict[int, meanings.Face]:
    """The columns that hold a probe's faces. A0 beside A1 is only the first of a series."""
    names = [heading.name for heading in table.headings]
    faces = {place: face for place, name in enumerate(names) if (face := meanings.face_of(name))}
    if options.quantity not in ("deflection", "slope"):
        return {}
    if any(face.reversed for face in faces.values()):
        return faces
    is_series = any(re.fullmatch("[abxy][ _]?1", name, re.IGNORECASE) for name in names)
    return {} if is_series else {place: face for place, face in faces.items() if not face.survey}


def _paired(faces: dict[int, meanings.Face], options: Options) -> list[Pick]:
    axis = options.axis or ("A" if any(face.axis in "AB" for face in faces.values()) else "X")
    runs: dict[str, list[tuple[bool, int]]] = {}
    for place, face in faces.items():
        if face.axis == axis:
            runs.setdefault(face.survey, []).append((face.reversed, place))
    if not runs:
        raise InputError(f"the raw survey has no faces on the axis {axis}" + ("" if options.axis else ": give axis"))
    picks = []
    for name, pair in runs.items():
        if sorted(is_reversed for is_reversed, _ in pair) != [False, True]:
            raise InputError(f"a raw survey needs one column for {axis}0 and one for {axis}180 {name}".rstrip())
        front, back = (place for _, place in sorted(pair))
        picks.append(Pick(name, front, back))
    return picks


def _is_increment(name: str, options: Options) -> bool:
    """Whether the heading speaks of steps down the casing, and not of "load increment 2"."""
    is_numbered = re.search(r"increment \d+$", name, re.IGNORECASE)
    return options.quantity == "deflection" and bool(meanings.INCREMENT.search(name)) and not is_numbered


def _is_reduced(name: str, kind: str) -> bool:
    return meanings.names_quantity(name, kind) and not meanings.SHAPE.search(name)


def _may_hold_readings(heading: Heading, options: Options) -> bool:
    if heading.unit and not is_unit_of(options.quantity, heading.unit) and not options.increments:
        return False
    if _is_increment(heading.name, options) and not options.increments:
        return False
    return not meanings.names_something_else(heading.name, options.quantity)


def _with_misnamed(likely: dict[int, Heading], every: dict[int, Heading], options: Options) -> dict[int, Heading]:
    """A word may mislead, as in "full load". Such a column is read if there is no other, and else is warned of."""
    misnamed = {
        place: heading
        for place, heading in every.items()
        if place not in likely
        and (not heading.unit or is_unit_of(options.quantity, heading.unit))
        and not _is_increment(heading.name, options)
        and (" " in heading.name or not meanings.is_never_read(heading.name, options.quantity))
    }
    if misnamed and not likely:
        warn(f"despite its heading, {listed(each.text for each in misnamed.values())} is read as {options.quantity}")
        return misnamed
    units = {heading.unit for heading in likely.values()}
    alike = [
        each.text
        for each in misnamed.values()
        if each.unit in units and (each.unit or " " in each.name)
        if not meanings.is_never_read(each.name, options.quantity)
    ]
    if alike:
        warn(f"{listed(alike)} is left out, for its heading: if it is a survey, list the surveys as columns")
    return likely


def _cure(headings: list[Heading], options: Options) -> str:
    """What to do about a table in which no column seems to hold the readings."""
    for heading in headings:
        if _is_increment(heading.name, options) and options.increments is None:
            return "; to add up increments from the toe, give increments"
        if heading.unit and not is_unit_of(options.quantity, heading.unit):
            return f"; {heading.unit!r} is not a known unit of {options.quantity}: check kind"
    return f"; if a heading belies its {options.quantity}, name it as column" if headings else ""


def _on_one_axis(likely: dict[int, Heading], options: Options) -> dict[int, Heading]:
    if options.increments:
        likely = {place: each for place, each in likely.items() if _is_increment(each.name, options)} or likely
    axes = {place: meanings.axis_of(heading.name) for place, heading in likely.items()}
    found = set(axes.values())
    if options.axis is not None:
        if options.axis not in found:
            raise InputError(f"no heading names the axis {options.axis}")
        return {place: heading for place, heading in likely.items() if axes[place] == options.axis}
    are_labels = any(meanings.LABELLED.search(heading.name) for heading in likely.values())
    if ({"A", "B"} <= found or {"X", "Y"} <= found) and not are_labels:
        raise InputError(
            f"{listed(heading.text for heading in likely.values())} seem to be on two axes: give the one across the "
            "wall as axis, or its heading as column. Only if each is a survey of that axis, list them as columns"
        )
    return likely


def _doubt_surveys(headings: list[Heading], options: Options, is_long: bool) -> None:
    if is_long:
        raise InputError(
            f"the {options.quantity} may be any of {listed(heading.text for heading in headings)}: name it as column"
        )
    stems = Counter(_stem(heading.name) for heading in headings)
    doubted = [each.text for each in headings if not _says_survey(each.name, stems[_stem(each.name)] > 1)]
    if doubted:
        warn(
            f"{listed((each.text for each in headings), 20)} are taken as surveys, though the heading of "
            f"{listed(doubted)} does not say so: list as columns those that are surveys of the {options.quantity}"
        )


def _stem(name: str) -> str:
    return re.sub(r"[-\d.,]+", "#", name.casefold())


def _says_survey(name: str, is_one_of_a_series: bool) -> bool:
    if meanings.DERIVED.search(name) and not is_one_of_a_series:
        return False
    if has_date(name):
        return is_one_of_a_series or not meanings.SHAPE.search(name)
    if meanings.names_occasion(name):
        return True
    if not re.search(r"\d", name) or meanings.PLACE.search(name):
        return False
    is_only_a_label = not re.search(r"[^\W\d_]{2}", name)  # such as #3 or S3
    return is_one_of_a_series or is_only_a_label
