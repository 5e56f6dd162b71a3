"""The tables of readings in a TOML case: each holds its values, or names a file."""

from collections.abc import Callable
from os.path import isfile
from pathlib import Path
from typing import NamedTuple

from soilpress._shared.command_line.case import call
from soilpress._shared.command_line.quantities import Converter
from soilpress._shared.errors import InputError
from soilpress.inverse._model.readings import Readings
from soilpress.inverse._readers.files import read_readings
from soilpress.inverse._readers.loading import baseline_files
from soilpress.inverse._readers.units import has_arm, is_per_width


class CaseReadings(NamedTuple):
    converter: Converter
    first_file: str | None
    """Takes the place of the first table's own file or values."""
    locate: Callable[[str, str], str]
    """Gives the path of a file, from its name and its place in the case."""

    def build(self, table: object, place: str) -> Readings:
        if not isinstance(table, dict):
            return call(Readings)(table, place)  # which says what is wrong with it
        keys = dict(table)
        if self.first_file and place in ("readings", "readings[0]"):
            keys.pop("depth", None)
            keys.pop("values", None)
            keys["file"] = self.first_file
        elif isinstance(keys.get("file"), str):
            keys["file"] = self.locate(keys["file"], place)
        elif not keys.keys() & {"file", "depth", "values"}:
            raise InputError(f"{place} needs a file, or depth and values; or give --readings")
        if "file" not in keys:
            return call(Readings)(keys, place)
        length_unit = self.converter.units.length
        units = {"length_unit": length_unit, "force_unit": self.converter.units.force}
        if length_unit is None or keys.keys() & units.keys():
            raise InputError('to read a file, the case must state its own units at the top, as in length_unit = "m"')
        if isinstance(baseline := keys.get("baseline"), str):
            beside_case = self.locate(baseline, f"{place}.baseline")
            if isfile(beside_case):  # noqa: PTH113, never raises
                keys["baseline"] = str(Path(beside_case).resolve())
            for path in baseline_files(str(keys["file"]), keys["baseline"]):
                self.locate(str(path.resolve()), place)  # so that no output replaces it
        readings = call(read_readings)(keys | units, place)
        if readings.kind == "moment":
            for unit in readings._origin.unit.split(", "):
                self.converter.take_moments(place, unit, is_per_width(unit), has_arm(unit, length_unit))
        return readings
