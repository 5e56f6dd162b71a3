"""From profiles to movements: less the baseline, and summed from the toe."""

import re

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn
from soilpress.inverse._readers import probe
from soilpress.inverse._readers.profiles import Profiles
from soilpress.inverse._readers.record import listed

_DWARFS = 1000  # times the upper quartile of the readings


def survey_called(name: str, profiles: Profiles) -> int | None:
    """The survey of that name or, failing one, the only survey of that day."""
    if name in profiles.names:
        return profiles.names.index(name)
    found = [number for number, time in enumerate(profiles.times) if time and time.date().isoformat() == name]
    return found[0] if len(found) == 1 else None


def less_own_survey(profiles: Profiles, zero: int) -> Profiles:
    others = [number for number in range(len(profiles.names)) if number != zero]
    if not others:
        raise InputError(
            "one raw survey shows how the instrument was installed, not how the wall has moved: "
            "give the file of the zero survey as baseline"
        )
    return _difference(profiles.only(others), profiles.only([zero]))


def less_other_file(profiles: Profiles, zero: Profiles) -> Profiles:
    """The profiles less `zero`, which is one survey, once it is seen to belong with them."""
    same_form = profiles.record.form == zero.record.form and profiles.kind == zero.kind
    if not same_form or (profiles.opposite is None) != (zero.opposite is None):
        raise InputError(f"the baseline ({zero.record.format}) does not hold the same kind of readings")
    start = zero.times[0]
    if start and all(time and time < start for time in profiles.times):
        raise InputError(f"the baseline, of {zero.names[0]}, is later than the survey: are the two files swapped?")
    rows = _matching_rows(profiles, zero.depth)
    opposite = None if zero.opposite is None else zero.opposite[rows]
    zero = zero._replace(values=zero.values[rows], opposite=opposite)
    if all(np.array_equal(column, zero.values[:, 0], equal_nan=True) for column in profiles.values.T):
        raise InputError("the baseline is the survey itself: give the zero survey as baseline")
    _warn_if_renamed(profiles, zero)
    return _difference(profiles, zero)


def summed(profiles: Profiles) -> Profiles:
    """The deflection at the top of each step. A gap hides all above it."""
    values = np.cumsum(profiles.values[::-1], axis=0)[::-1]
    hidden = (np.isnan(values) & ~np.isnan(profiles.values)).any(axis=0)
    if hidden.any():
        deepest = profiles.depth[np.isnan(profiles.values[:, hidden]).any(axis=1)].max()
        names = [profiles.names[number] for number in np.flatnonzero(hidden)]
        warn(f"{listed(names)} or the baseline has a gap, as at the depth {deepest:g}: all above a gap is unknown")
    return profiles._replace(values=values)


def without_empty(profiles: Profiles) -> Profiles:
    is_empty = np.isnan(profiles.values).all(axis=0)
    if is_empty.all():
        raise InputError("no survey has any values left, for its gaps")
    if is_empty.any():
        warn(f"{listed(np.array(profiles.names)[is_empty].tolist())} has no readings, and is left out")
    return profiles.only(np.flatnonzero(~is_empty).tolist())


def warn_of_absurd(profiles: Profiles) -> None:
    """Warn of readings that no wall can give, or that dwarf the rest, as an unknown mark of a gap does."""
    sizes = np.nan_to_num(np.abs(profiles.values))
    limits = {"deflection": np.abs(profiles.depth).max() or np.inf, "slope": 1.6, "strain": 1}
    absurd = sizes > limits.get(profiles.kind, np.inf)
    if np.count_nonzero(sizes) > 2:
        absurd |= sizes > _DWARFS * np.quantile(sizes[sizes > 0], 0.75, method="lower")
    if absurd.any():
        row, survey = np.unravel_index((sizes * absurd).argmax(), sizes.shape)
        count = f", and so are {absurd.sum() - 1} more" if absurd.sum() > 1 else ""
        warn(
            f"the {profiles.kind} of {profiles.values[row, survey]:.4g} in {profiles.names[survey]!r}, at the depth "
            f"{profiles.depth[row]:g}, is of absurd size{count}: check the unit, or give a mark of a gap as missing"
        )


def _difference(profiles: Profiles, zero: Profiles) -> Profiles:
    if profiles.record.form == "faces":
        for name, is_alike in zip(profiles.names, _share_kinks(profiles, zero), strict=True):
            if is_alike is False:
                warn(f"{name!r} lacks the kinks of its baseline: are they of the same casing, grooves and depths?")
    opposite = None if profiles.opposite is None or zero.opposite is None else profiles.opposite - zero.opposite
    noise = np.hypot(profiles.noise, zero.noise)
    is_probe = profiles.are_steps and profiles.record.form != "logged"
    baseline = zero.values[:, 0] if is_probe else None
    return profiles._replace(values=profiles.values - zero.values, opposite=opposite, noise=noise, baseline=baseline)


def _share_kinks(profiles: Profiles, zero: Profiles) -> list[bool | None]:
    return [probe.shares_kinks(steps, zero.values[:, 0], zero.noise[0]) for steps in profiles.values.T]


def _warn_if_renamed(profiles: Profiles, zero: Profiles) -> None:
    """Operators retype a casing's name, so its kinks are the better evidence."""
    now = profiles.record.casing
    then = zero.record.casing
    if not (now and then) or _bare(now) == _bare(then):
        return
    is_same = profiles.record.form == "faces" and all(_share_kinks(profiles, zero))
    evidence = "they have the same kinks, so it is one casing" if is_same else "check that it is one casing"
    warn(f"the survey is of the casing {now[:60]!r}, but the baseline of {then[:60]!r}: {evidence}")


def _matching_rows(profiles: Profiles, zero_depth: Floats) -> list[int]:
    """The baseline's row for each depth. Steps must be as long in the one as in the other."""
    depth = profiles.depth
    if np.array_equal(depth, zero_depth):
        return list(range(len(depth)))
    order = np.argsort(zero_depth)
    tolerance = 1e-4 * np.ptp(depth)
    nearest = np.searchsorted(zero_depth[order], depth - tolerance).clip(max=len(order) - 1)
    lacking = np.abs(zero_depth[order][nearest] - depth) > tolerance
    if lacking.any():
        raise InputError(f"the baseline has no reading at the depth {depth[lacking][0]:g}: both need the same depths")
    if profiles.are_steps and (np.diff(nearest) != 1).any():
        raise InputError("the baseline was read at another interval: both need the same depths")
    if profiles.are_steps and nearest[-1] < len(order) - 1:
        warn(f"the survey stops at {depth[-1]:g}, above its baseline's foot: deflections are relative to its own foot")
    return [int(row) for row in order[nearest]]


def _bare(casing: str) -> str:
    """The name without what varies in typing it, so that IN-04 is in4."""
    return re.sub(r"(?<!\d)0+(?=\d)|[\W_]", "", casing.casefold())
