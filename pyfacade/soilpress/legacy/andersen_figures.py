"""All the fits of 1950 together, as Figs. 13 to 16 show them."""

from soilpress._result import Drawable, record
from soilpress.legacy import andersen_data as data
from soilpress.legacy._andersen import andersen
from soilpress.legacy._propped_cantilever import LoadFit


@record
class AllFits(Drawable):
    _drawing = "load_fits.figures_13_to_16"

    arithmetic: str
    fits: dict[str, list[list[LoadFit]]]
    """By kind of reading, then case, then degree."""


def all_fits(arithmetic: str = "printed") -> AllFits:
    fits = {
        readings: [[andersen(readings, case + 1, degree, arithmetic) for degree in (1, 2)] for case in range(s.cases)]
        for readings, s in data.SERIES.items()
    }
    return AllFits(arithmetic, fits)
