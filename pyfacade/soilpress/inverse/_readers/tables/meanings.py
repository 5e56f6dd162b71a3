"""What the words of a heading say about its column."""

import re
from typing import NamedTuple

from soilpress._shared.files.dates import MONTH, has_date
from soilpress.inverse._readers.record import Vertical
from soilpress.inverse._readers.units import is_unit


def _words(*alternatives: str) -> re.Pattern[str]:
    """A pattern for any of these as a whole word. Digits and underscores part words too."""
    return re.compile(rf"(?<![^\W\d_])(?:{'|'.join(alternatives)})(?![^\W\d_])", re.IGNORECASE)


_DATUM = _words("elevations?|elev|reduced level|m?rl|m?aod|mod|mpd|m?asl|m?ahd|nap|ngf|nhn")
_LEVEL = _words("levels?|el|heights?|altitude|[ck]ote|cota|quota|höhe|niveau")
_DEPTH = _words("depths?|tiefe|profondeur|profundidade?|profondità|diepte")
_OCCASION = _words(
    "surveys?|readings?|stages?|phases?|steps?|weeks?|wk|days?|months?|years?|runs?|tests?|cycles?|epochs?|rounds?",
    "visits?|cases?|lifts?|measurements?|campaigns?|dig|dug|excavat[a-z]+|before|after|pre|post|start|end|early|late",
    "initial|zero|base|baseline|reference|first|second|third|fourth|fifth|last|latest|final|previous|current|today",
    "spring|summer|autumn|fall|winter|[a-z]*messung|woche|mesure|semaine|lectura|lettura|leitura|semana|fase|meting",
    "(?:mon|tues|wednes|thurs|fri|satur|sun)day|old|new|installed|removed|propped|backfill[a-z]*",
    "(?<=[0-9])(?:st|nd|rd|th)|^(?-i:I{1,3}|IV|VI{0,3})$",
    MONTH,
)
_NEVER_A_SURVEY = _words(
    r"check ?sums?|chk|chksum|cs|temp|temperatures?|therm|batt[a-z]*|volt[a-z]*|eastings?|northings?|azimuth",
    r"std|stdev|sd|sigma|errors?|uncertainty|tolerance|rate|velocity|trigger|alert|alarm|limit|threshold|resultant",
)
# These may also describe an occasion, as in "dig to level 2".
_SELDOM_A_SURVEY = _words(
    "no|nr|number|index|id|row|record|point|node|sensor|gauge|serial|chainage|interval|spacing|time|quality|flag",
    "settlement|vertical|shear|pressure|reaction|load|force|stress|water|twist|spiral|diff|difference|sum|noise",
    _DATUM.pattern,
    _LEVEL.pattern,
    _DEPTH.pattern,
)
_QUANTITIES = {
    "deflection": _words("deflections?|defl?|displacements?|displ?|movements?|deformations?"),
    "slope": _words("slopes?|rotations?|tilts?|inclinations?|angles?"),
    "curvature": _words("curvatures?"),
    "strain": _words("strains?"),
    "moment": _words("moments?"),
}
INCREMENT = _words("incremental|increments?|incr?")
# The casing's shape, which is not its movement.
SHAPE = _words("deviations?|dev|absolute|abs")
DERIVED = _words(
    "predicted|prediction|design|calculated|computed|model|max|maximum|min|minimum|mean|average|avg",
    "(?:change|diff|difference) (?:since|from) (?:last|previous)",
)
PLACE = _words("casing|borehole|hole|bh|inclinometer|in(?=[-_ ]?[0-9])|instrument|tube|sensor|gauge|face|channel|ch")
DATE = _words("dates?|datetime|timestamp|time|datum|fecha")
LABELLED = _words("(?:wall|pile|panel|section|side|line|zone|area|option|strut|prop)[ _][abxy]")
"""A letter that is a label, and no axis."""
_AXIS = _words("[abxy]")
_FACE = re.compile(
    r"(?<![^\W_])([abxy])[ _]?(?:(-?0|\+|plus|pos)|(-?180|-|minus|neg))°?(?![^\W_]|[.,]\d)", re.IGNORECASE
)
_FACE_FILLERS = _words("face|axis|raw|readings?|counts?|digits?|units?")


class Face(NamedTuple):
    axis: str
    reversed: bool
    survey: str
    """The rest of the heading, such as a date."""
    unit: str | None


def vertical_of(heading: str) -> Vertical | None:
    """What a heading says of the positions under it, if anything."""
    if _DEPTH.search(heading):
        is_above_datum = _DATUM.search(heading) and not re.search("below|from|under", heading, re.IGNORECASE)
        return "either" if is_above_datum else "depth"
    if _DATUM.match(heading):
        return "elevation"
    if names_occasion(heading) or re.search(r"\d", heading):  # such as "dig to level 2"
        return None
    return "elevation" if _DATUM.search(heading) or _LEVEL.search(heading) else None


def names_occasion(name: str) -> bool:
    return bool(_OCCASION.search(name)) or has_date(name)


def names_quantity(name: str, kind: str) -> bool:
    return bool(_QUANTITIES[kind].search(name))


def is_never_read(name: str, kind: str) -> bool:
    """Whether the heading is that of a checksum, a temperature, another quantity or the like."""
    if _NEVER_A_SURVEY.search(name) or _DATUM.match(name):
        return True
    return not names_quantity(name, kind) and any(words.match(name) for words in _QUANTITIES.values())


def names_something_else(name: str, kind: str) -> bool:
    """The same, or whether it has a word that seldom names a survey."""
    if is_never_read(name, kind):
        return True
    described = names_occasion(name) or names_quantity(name, kind) or re.search(r"\d", name)
    return bool(_SELDOM_A_SURVEY.search(name)) and not described


def axis_of(name: str) -> str | None:
    """The axis in a heading such as "Cumulative B", but not in "stage B"."""
    for found in _AXIS.finditer(name):
        word_before = re.split(r"[\W_]+", name[: found.start()].rstrip(" _-"))[-1]
        if word_before.lower() == "reading" or not _OCCASION.fullmatch(word_before):
            return found[0].upper()
    return None


def face_of(name: str) -> Face | None:
    """The face of a probe in a heading such as "A180" or "Face B+"."""
    found = _FACE.search(name)
    if found is None or _NEVER_A_SURVEY.search(name):
        return None
    rest = _FACE_FILLERS.sub("", name[: found.start()] + name[found.end() :]).strip(" _-,()[]")
    axis = found[1].upper()
    is_reversed = found[3] is not None
    return Face(axis, is_reversed, "", rest) if is_unit(rest) else Face(axis, is_reversed, rest, None)
