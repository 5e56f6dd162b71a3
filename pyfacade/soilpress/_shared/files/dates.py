"""Dates and times, as people and instruments write them."""

import re
from datetime import datetime, timedelta

DAY_ZERO = datetime(1899, 12, 30)
"""That from which a spreadsheet counts its days, unless a workbook says otherwise."""

# In English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = (
    "jan|january|januar|jänner|janv|janvier|ene|enero|gen|gennaio|janeiro|januari",
    "feb|february|februar|févr?|février|febrero|febbraio|fev|fevereiro|februari",
    "mar|march|mär|märz|mrz|mars|marzo|março|mrt|maart",
    "apr|april|avr|avril|abr|abril|aprile",
    "may|mai|mayo|mag|maggio|maio|mei",
    "jun|june|juni|juin|junio|giu|giugno|junho",
    "jul|july|juli|juil|juillet|julio|lug|luglio|julho",
    "aug|august|août|ago|agosto|augustus",
    "sept?|september|septembre|septiembre|set|settembre|setembro",
    "oct|october|okt|oktober|octobre|octubre|ott|ottobre|out|outubro",
    "nov|november|novembre|noviembre|novembro",
    "dec|december|dez|dezember|déc|décembre|dic|diciembre|dicembre|dezembro",
)
MONTH = rf"(?<![^\W\d_])(?:{'|'.join(_MONTHS)})(?![^\W\d_])"
TIME = re.compile(r"(?<![\d:])(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([ap])\.?m\b\.?)?", re.IGNORECASE)
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_ANY_YEAR = r"(?P<year>(?:19|20)?\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_FORMS = [
    re.compile(rf"(?<!\d){form}(?![\d:])", re.IGNORECASE)
    for form in (
        rf"{_YEAR}[-/._ 年](?P<month>\d\d?|{MONTH})[-/._ 月]{_DAY}",
        rf"{_DAY}\.(?P<month>\d\d?)\.{_ANY_YEAR}",
        rf"(?P<first>\d\d?)[-/_](?P<second>\d\d?)[-/_]{_ANY_YEAR}",
        rf"{_DAY}[-/. ]*(?P<month>{MONTH})[-/., ]*{_ANY_YEAR}",
        rf"(?P<month>{MONTH})[-/. ]*{_DAY}[-/, ]+{_ANY_YEAR}",
        rf"{_YEAR}(?P<month>[01]\d)(?P<day>[0-3]\d)",
        rf"(?P<month>{MONTH})[-/., ]*{_YEAR}",
        rf"{_YEAR}-(?P<month>[01]\d)(?!-)",
    )
]


def time_in(text: str, day_first: bool) -> datetime | None:
    """The date that a text holds, with its time of day. `day_first` matters only for the likes of 1/2/2025."""
    if len(text) < len("1/2/25"):  # thousands of surveys may be known by their numbers
        return None
    found = next(filter(None, (form.search(text[:200]) for form in _FORMS)), None)
    if found is None:
        return None
    parts = found.groupdict()
    if "first" in parts:
        parts["day"] = parts["first" if day_first else "second"]
        parts["month"] = parts["second" if day_first else "first"]
    year = int(parts["year"])
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return datetime(year, _month(parts["month"]), int(parts.get("day", 1))) + _time_of_day(text[:200])
    except ValueError:
        return None


def has_date(text: str) -> bool:
    return any(time_in(text, day_first) for day_first in (True, False))


def written(time: datetime) -> str:
    return time.isoformat(" ").removesuffix(" 00:00:00")


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    return next(number for number, names in enumerate(_MONTHS, 1) if re.fullmatch(names, text, re.IGNORECASE))


def _time_of_day(text: str) -> timedelta:
    found = TIME.search(text)
    if found is None:
        return timedelta()
    hours, minutes, seconds, fraction, half = found.groups("")
    hour = int(hours) % 12 + 12 * (half.lower() == "p") if half else int(hours)
    return timedelta(hours=hour, minutes=int(minutes), seconds=float(f"0{seconds}.{fraction}"))
