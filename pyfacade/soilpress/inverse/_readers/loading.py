"""A file and its baseline, read and reduced, with one line on what was read."""

import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, once_each, warn
from soilpress._shared.files.text import name_of
from soilpress._shared.results.result import FilePath
from soilpress.inverse._readers import reduction
from soilpress.inverse._readers.depths import at_tops
from soilpress.inverse._readers.formats.recognise import read_record
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.profiles import Profiles, profiles_of
from soilpress.inverse._readers.record import listed


class Loaded(NamedTuple):
    profiles: Profiles
    source: str
    """The line on what was read."""
    names_in_file: tuple[str, ...]
    """The surveys in the file's order, if sorting has moved one unasked."""

    @property
    def noise(self) -> float | None:
        """That of one step, from the checksums of all the surveys."""
        known = self.profiles.noise[~np.isnan(self.profiles.noise)]
        return float(np.sqrt(np.mean(known**2))) if known.size else None


@once_each()
def load(file: FilePath, options: Options) -> Loaded:
    profiles = _read(file, options)
    try:
        profiles, baseline = _zeroed(profiles, file, options)
        if profiles.are_steps:
            profiles = reduction.summed(profiles)
        profiles = profiles._replace(depth=_below_head(at_tops(profiles.depth, options.depth_at), options.stick_up))
        reduction.warn_of_absurd(profiles)
        if not (profiles.record.headed and options.named):
            profiles = reduction.without_empty(profiles)
    except InputError as error:
        raise InputError(f"{name_of(file)}: {error}") from None
    as_in_file = profiles.only(np.argsort(profiles.places).tolist())
    if options.order == "file":
        profiles = as_in_file
    moved_unasked = options.order is None and as_in_file.places != profiles.places
    return Loaded(profiles, _described(profiles, baseline, options), tuple(as_in_file.names) if moved_unasked else ())


def _below_head(depth: Floats, stick_up: float | None) -> Floats:
    """The reading at the head has a depth of exactly 0, even where a change of units has rounded it."""
    if not stick_up:
        return depth
    return np.where(np.isclose(depth, stick_up, rtol=1e-12, atol=0), 0, depth - stick_up)


def baseline_files(file: FilePath, baseline: object) -> list[Path]:
    """The files that a baseline's name may mean: one beside the survey, and one from the working folder."""
    if not isinstance(baseline, str | os.PathLike):
        return []
    places = (Path(file).parent / baseline, Path(baseline))
    return list({path.resolve(): path for path in places if os.path.isfile(path)}.values())  # noqa: PTH113, never raises


def _read(file: FilePath, options: Options, is_baseline: bool = False) -> Profiles:
    record, options = read_record(file, options, is_baseline)
    try:
        return profiles_of(record, options)
    except InputError as error:
        raise InputError(f"{name_of(file)}: {error}") from None


def _zeroed(profiles: Profiles, file: FilePath, options: Options) -> tuple[Profiles, str]:
    """The profiles less their baseline, and its name."""
    baseline = options.baseline
    form = profiles.record.form
    if baseline is False and form == "faces":
        raise InputError("a probe's faces always need a baseline")
    if baseline is False or (baseline is None and form == "reduced"):
        return profiles, "none"
    if baseline is None:
        if form == "logged" and not profiles.are_steps:
            _doubt_first_row(profiles)
        return reduction.less_own_survey(profiles, 0), repr(profiles.names[0])
    if not isinstance(baseline, str | os.PathLike):
        raise InputError("baseline must be the name of a survey or of a file, or false for none")
    own = reduction.survey_called(os.fspath(baseline), profiles)
    if own is not None:
        return reduction.less_own_survey(profiles, own), repr(profiles.names[own])
    paths = baseline_files(file, baseline)
    if not paths and baseline in profiles.record.sheets:
        zero = _read(file, replace(options, sheet=str(baseline)), is_baseline=True).only([0])
        if profiles.names == zero.names:  # both were called after the file
            profiles = profiles._replace(names=[options.sheet or ""])
            zero = zero._replace(names=[str(baseline)])
        return reduction.less_other_file(profiles, zero), f"the sheet {baseline!r}"
    if not paths:
        raise InputError(
            f"the baseline {os.fspath(baseline)[:200]!r} is no file or sheet, "
            f"nor one of the surveys {listed(profiles.names)}"
        )
    if len(paths) > 1:
        raise InputError(f"the baseline may be {paths[0]} or ./{paths[1]}: give its whole path")
    zero = _read(paths[0], options, is_baseline=True).only([0])
    return reduction.less_other_file(profiles, zero), f"{zero.names[0]!r} in {paths[0].name}"


def _doubt_first_row(profiles: Profiles) -> None:
    cure = "name the zero survey as baseline, or give baseline as false if the logger has subtracted it"
    if len(profiles.names) == 1:
        raise InputError(f"the logger has only one row: {cure}")
    if np.nan_to_num(profiles.values[:, 0]).any():
        warn(f"the readings are taken relative to the logger's first row, {profiles.names[0]}: {cure}")


def _described(profiles: Profiles, baseline: str, options: Options) -> str:
    record = profiles.record
    names = profiles.names
    depth = profiles.depth
    surveys = f"1 survey, {names[0]!r}" if len(names) == 1 else f"{len(names)} surveys, {names[0]!r} to {names[-1]!r}"
    quantity = "increments" if profiles.are_steps else profiles.kind
    if record.form == "faces":
        quantity = f"faces of axis {options.axis or 'A'}"
    parts = [
        f"{record.format}, casing {record.casing!r}" if record.casing else record.format,
        surveys,
        f"{len(depth)} depths, {depth.min():g} to {depth.max():g} {options.length_unit}",
        f"{quantity} in {profiles.unit}",
        f"baseline {baseline}",
    ]
    if profiles.are_steps or options.depth_at != "top":
        parts.append(f"each depth was listed at the {options.depth_at} of its step")
    if options.stick_up:
        parts.append(f"the depths are less a stick-up of {options.stick_up:g} {options.length_unit}")
    if record.left_out:
        parts.append(f"left out {listed(record.left_out)}")
    return "; ".join(parts)
