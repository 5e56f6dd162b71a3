"""Which format a file is in, by its content."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from soilpress._shared.errors import InputError
from soilpress._shared.files.tables import Grid, grid_of
from soilpress._shared.files.text import name_of, read_bytes, xml_text
from soilpress._shared.results.result import FilePath
from soilpress.inverse._readers.formats import campbell, geokon, luna, rst, sisgeo, soil_instruments, table
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import Record

# The keywords that only some formats have a use for.
_PROBE = ("probe_constant", "axis")
_LOGGER = ("column", "columns", "opposite_columns", "increments")
_TABLE = (*_PROBE, *_LOGGER, "depth_column", "top_elevation", "is_depth", "casing")
_PARTICULAR = (*_TABLE, "depths", "fibre_ends")


class _Format(NamedTuple):
    recognises: Callable[[Grid], bool]
    read: Callable[[Grid, Options], Record]
    keywords: tuple[str, ...]
    usual_kind: str = "deflection"


_FORMATS = (
    _Format(rst.recognises, rst.read, _PROBE),
    _Format(soil_instruments.recognises, soil_instruments.read, _PROBE),
    _Format(geokon.recognises, geokon.read, _PROBE),
    _Format(campbell.recognises, campbell.read, (*_LOGGER, "depths")),
    _Format(luna.recognises, luna.read, ("fibre_ends",), "strain"),
    _Format(lambda _: True, table.read, _TABLE),
)


def read_record(file: FilePath, options: Options, is_baseline: bool) -> tuple[Record, Options]:
    """The file's common table, and the options with their kind filled in. A baseline may ignore some of them."""
    data = read_bytes(file)
    content = xml_text(data, file, options.encoding) or grid_of(data, file, options.sheet, options.encoding)
    try:
        if isinstance(content, str):
            record = sisgeo.read(content, options)
            keywords: tuple[str, ...] = _PROBE
        else:
            found = next(each for each in _FORMATS if each.recognises(content))
            options = replace(options, kind=options.kind or found.usual_kind)
            record = found.read(content, options)
            keywords = found.keywords
        unused = [name for name in _PARTICULAR if name not in keywords and getattr(options, name) is not None]
        if options.probe_constant and record.form != "faces":
            unused.append("probe_constant")
        if unused and not is_baseline:
            raise InputError(f"{unused[0]} does not apply to this file ({record.format}): leave it out")
    except InputError as error:
        raise InputError(f"{name_of(file)}: {error}") from None
    surveys = [survey._replace(name=survey.name or Path(name_of(file)).stem) for survey in record.surveys]
    return record._replace(surveys=surveys), options
