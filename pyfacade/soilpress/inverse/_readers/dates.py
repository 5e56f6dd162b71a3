"""Dates in the names of surveys, and the order that they give."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.dates import has_date, time_in, written
from soilpress.inverse._readers.record import listed


class Calendar(NamedTuple):
    times: list[datetime | None]
    """Of each survey, if its name has one."""
    certain: bool
    """If not, day and month may be the other way round."""


def from_serial(text: str, day_zero: datetime) -> str:
    """A spreadsheet's count of days as a date. Any other text stays as it is."""
    if not re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", text):
        return text
    seconds = round(float(text.replace(",", ".")) * 86_400)
    return written(day_zero + timedelta(seconds=seconds))


def calendar(names: Sequence[str], day_first: bool | None, may_stay: bool) -> Calendar:
    """The times in the names. It is an error if their order hangs on whether the day or the month comes first.

    If the surveys `may_stay` as they are, it is only a warning, and no times come back.
    """
    dated = [name for name in names if has_date(name)]
    orders = (True, False) if day_first is None else (day_first,)
    readings = [[time_in(name, order) for name in names] for order in orders if all(time_in(n, order) for n in dated)]
    if readings and by_date(readings[0]) == by_date(readings[-1]):
        return Calendar(readings[0], certain=readings[0] == readings[-1])
    if readings:
        doubt = f"the order of {listed(dated)} depends on whether the day or the month is first: give day_first"
    else:
        cure = "write them all one way" if day_first is None else "check day_first"
        doubt = f"the dates {listed(dated)} do not all have day and month in the same place: {cure}"
    if not may_stay or day_first is not None:
        raise InputError(doubt)
    warn(f"{doubt}. They are kept in the file's order")
    return Calendar([None] * len(names), certain=False)


def warn_if_backward(names: Sequence[str]) -> None:
    """Names such as "week 3" or "14 April" do not fix an order, but may show that the newest is first."""
    days = [time_in(f"{name} 2000", day_first=True) for name in names]
    numbers = [re.findall(r"\d{1,9}", name) for name in names]
    if all(days):
        ranks = [day.toordinal() for day in days if day]
    elif all(len(found) == 1 for found in numbers) and len({re.sub(r"\d", "", name) for name in names}) == 1:
        ranks = [int(found[0]) for found in numbers]
    else:
        return
    if len(ranks) > 2 and all(earlier > later for earlier, later in pairwise(ranks)):
        warn(f"{listed(names)} have no full dates, and stay in this order: to reverse it, list them as columns")


def warn_of_serials(names: Sequence[str], day_zero: datetime) -> None:
    """A date that has lost its format is a count of days, but such a number may as well be a survey's own name."""
    serials = [name for name in names if from_serial(name, day_zero) != name]
    if serials:
        first = from_serial(serials[0], day_zero)
        warn(
            f"{listed(serials)} may be dates without their format, as {serials[0]} is {first}. "
            "They are taken as names, and stay in the file's order: format them as dates, or give order as 'file'"
        )


def by_date(times: Sequence[datetime | None]) -> list[int]:
    """The indices in order of time. Those without one keep their places."""
    dated = iter(sorted((time, index) for index, time in enumerate(times) if time))
    return [next(dated)[1] if time else index for index, time in enumerate(times)]
