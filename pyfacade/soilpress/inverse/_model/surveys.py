"""The surveys that several sets of readings, and the forces at the props, have in common."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from soilpress._shared.checks import Mask
from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.dates import has_date, time_in
from soilpress.inverse._model.construction import Construction
from soilpress.inverse._model.readings import Readings, survey_count

_MOST_PAIRS = 4


def in_one_order(sets: Sequence[Readings]) -> tuple[Readings, ...]:
    """Return the sets, with a file's sorting undone if another set has its surveys in the file's order."""
    stated = {tuple(each.names) for each in sets if each.names is not None and not each._origin.names_in_file}
    return tuple(_as_in_file(each) if each._origin.names_in_file in stated else each for each in sets)


def survey_names(sets: Sequence[Readings]) -> tuple[str, ...]:
    """Return the names that the sets give their surveys, or else their numbers."""
    count = survey_count(sets[0])
    given = [tuple(each.names) for each in sets if each.names is not None]
    counts_differ = any(survey_count(each) != count for each in sets)
    names_differ = count > 1 and len(set(given)) > 1
    if counts_differ or names_differ:
        raise InputError("all the readings must be of the same surveys, with the same names and order")
    return given[0] if given else tuple(map(str, range(count)))


def survey_times(sets: Sequence[Readings], names: Sequence[str]) -> list[datetime | None]:
    """Return the date in each survey's name, if it has one. None have if the day cannot be told from the month."""
    orders = {each._origin.day_first for each in sets if each._origin.day_first is not None} or {True, False}
    dated = [name for name in names if has_date(name)]
    possible = [order for order in orders if all(time_in(name, order) for name in dated)]
    calendars = {tuple(time_in(name, order) for name in names) for order in possible}
    return list(calendars.pop()) if len(calendars) == 1 else [None] * len(names)


def in_surveys(chosen: Mask, names: Sequence[str]) -> str:
    """The words that name the chosen surveys in a message, or nothing if there is only one survey."""
    if len(names) == 1:
        return ""
    listed = [repr(name) for name, is_chosen in zip(names, chosen, strict=True) if is_chosen]
    more = f" and {len(listed) - 3} more" if len(listed) > 3 else ""
    return f" in survey {', '.join(listed[:3])}{more}"


def warn_of_doubtful_pairs(construction: Construction, sets: Sequence[Readings], names: Sequence[str]) -> None:
    """A list that has no names cannot say whether it follows the dates or the file."""
    if not any(each._origin.names_in_file for each in sets):
        return
    lists = {}
    for number, prop, _ in construction.placements():
        if np.shape(np.asarray(prop.force)) == (len(names),):
            lists[construction.force_label(number)] = [f"{force:g}" for force in np.asarray(prop.force)]
    for number, each in enumerate(sets):
        if each.names is None:
            lists[f"readings[{number}]"] = [f"column {column + 1}" for column in range(len(names))]
    for label, items in lists.items():
        pairs = [f"{name!r} with {item}" for name, item in zip(names, items, strict=True)]
        if len(pairs) > _MOST_PAIRS:
            pairs[_MOST_PAIRS - 2 : -1] = ["..."]
        warn(
            f"the file's surveys were sorted by date, and {label} is taken in that order: {', '.join(pairs)}. "
            'If it follows the file, give the readings order = "file"; if this is right, order = "date"'
        )


def _as_in_file(readings: Readings) -> Readings:
    names = readings._origin.names_in_file
    # Sorting is stable, so surveys of one name keep their order.
    places = np.empty(len(names), int)
    places[np.argsort(names, kind="stable")] = np.argsort(np.asarray(readings.names), kind="stable")
    return replace(
        readings,
        values=np.asarray(readings.values)[:, places],
        opposite=None if readings.opposite is None else np.asarray(readings.opposite)[:, places],
        names=names,
        _origin=readings._origin._replace(names_in_file=()),
    )
