"""A probe's two faces. Half their difference is the tilt; their sum, the checksum, should be the same at all depths."""

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn

_MEDIAN_TO_DEVIATION = 1.4826  # for normal errors
_BAD_CHECKSUM = 6  # standard deviations
_FEWEST_CHECKSUMS = 5
_STEEP = 0.1  # a sine


def reduce_faces(front: Floats, back: Floats, depth: Floats, name: str) -> tuple[Floats, float]:
    """Half the difference of the faces, and its noise, in their own unit. The noise is NaN if they do not show it."""
    checksum = front + back
    both = ~np.isnan(checksum)
    if not both.any():
        return checksum, np.nan
    digit = _last_digit(np.append(front[both], back[both]))
    bias = np.median(checksum[both])
    scatter = checksum - bias
    rough = max(_spread(checksum[both]), digit)
    if both.sum() >= _FEWEST_CHECKSUMS and rough > 5 * max(_spread((front - back)[both]), digit):
        raise InputError(f"the faces of {name!r} rise and fall together: the probe was not turned, or a sign was")
    deviation = float(np.sqrt(np.mean(scatter[np.abs(scatter) <= _BAD_CHECKSUM * rough] ** 2)))
    bad = np.abs(scatter) > _BAD_CHECKSUM * max(deviation, digit)
    if bad.any():
        warn(
            f"the checksum of {name!r} points to a bad reading at the depth {_some(depth[bad])}. "
            "It is still in the sum: make the wrong face a gap, and the other will stand in"
        )
    lone = np.isnan(front) != np.isnan(back)
    if lone.any():
        warn(f"{name!r} has only one face at the depth {_some(depth[lone])}: it is used, less the probe's usual bias")
    from_one_face = np.where(np.isnan(back), front - bias / 2, bias / 2 - back)
    shows_noise = both.sum() >= _FEWEST_CHECKSUMS and deviation > 1e-3 * digit
    return np.where(both, (front - back) / 2, from_one_face), deviation / 2 if shows_noise else np.nan


def check_tilt(sines: Floats, name: str) -> None:
    """A wrong unit or constant shows as a casing that is far from plumb."""
    known = np.abs(sines[~np.isnan(sines)])
    cure = "check unit, depth_unit and probe_constant"
    if known.size and known.max() > 1:
        raise InputError(f"{name!r} has a step that is longer than its interval: {cure}, or give a mark as missing")
    if known.size and np.median(known) > _STEEP:
        warn(f"{name!r} leans by {np.degrees(np.arcsin(np.median(known))):.0f} degrees: unless it is raked, {cure}")


def shares_kinks(steps: Floats, zero: Floats, noise: float) -> bool | None:
    """A casing keeps the small kinks with which it was installed. None if the baseline has too few to tell by."""
    kinks = np.diff([steps, zero], 2)
    now, then = kinks[:, ~np.isnan(kinks).any(axis=0)]
    if len(now) < 8 or not _spread(then) > 10 * noise:  # a second difference has 2.4 times the noise
        return None
    return not (_spread(now - then) > 0.7 * _spread(then) and now @ then < 0.6 * (then @ then))


def _spread(values: Floats) -> float:
    """A standard deviation that a few wild values do not move."""
    return float(_MEDIAN_TO_DEVIATION * np.median(np.abs(values - np.median(values))))


def _last_digit(values: Floats) -> float:
    """The size of the last decimal place that the values use."""
    return next((10.0**-places for places in range(12) if (np.round(values, places) == values).all()), 1e-12)


def _some(depths: Floats) -> str:
    return ", ".join(f"{depth:g}" for depth in depths[:5]) + (" and more" if len(depths) > 5 else "")
