"""Every constant that was chosen by trial, with its reason. docs/inverse-method.md has the equations that use them.

The trials are those of `benchmarks`: sites on soil springs, smooth walls, probes and fibres.
"""

from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats


class Kernel(NamedTuple):
    """A correlation function: equation 4."""

    family: str
    length: float

    def correlation(self, distance: Floats) -> Floats:
        reach = distance / self.length
        if self.family == "cauchy":
            return 1 / (1 + reach**2)
        return (1 + reach) * np.exp(-reach) if self.family == "matern" else np.exp(-reach)


class LocalPart(NamedTuple):
    """Pressure that gathers at one depth: equation 5."""

    amplitude: float
    """Over the scale of the pressure elsewhere."""
    decay: float
    """The distance over which the amplitude falls by a factor of e."""
    kernel: Kernel


class CorrelatedError(NamedTuple):
    """A candidate for the part of the error that is not white: equation 7."""

    kernel: Kernel
    size: float
    """Over that of the white part."""
    is_proportional: bool = False


# The pressure's prior. Lengths are shares of the loaded length.

KERNELS = (Kernel("matern", 0.5), Kernel("matern", 0.125), Kernel("exponential", 2))
"""A smooth pressure, one that varies from layer to layer, and a rough one."""
BACKGROUND = KERNELS[0]
"""The pressure away from a reaction that gathers. The other two kernels did no better there."""
AT_PROP = LocalPart(1.1, 0.05, Kernel("matern", 0.03))
"""A preloaded strut draws pressure to itself, which the readings can hardly tell from its force."""
IN_SOIL = LocalPart(7, 0.15, Kernel("matern", 0.075))
IN_ROCK = LocalPart(25, 0.08, Kernel("matern", 0.04))
"""The reaction of stiff soil, and that of rock, to one side of a jump or at an end. A free end with no load has only
the first, or the disturbed top of a casing would be taken for rock."""
UNNAMED = LocalPart(15, 0.06, Kernel("exponential", 0.06))
UNNAMED_PLACES = 7
"""The top of rock may not have been named, so a reaction is also tried at this many even depths."""
CHANCE_SMOOTH, CHANCE_AT_BOUNDARY, CHANCE_UNNAMED = 0.2, 0.05, 0.03
"""The odds of all the smooth priors, of each reaction at a boundary, and of all the unnamed ones. Higher odds for
the last two blur a smooth pressure, and take a bend in a casing for rock."""
PROPPED_SHARE = 0.4
"""Of the wall, whose pressure the props are expected to carry. More widens the band of a probe's peak moment."""
SIGNAL = np.logspace(-1, 9, 61)
"""The scales that are tried, as the largest mode's amplitude over the noise. Six a decade resolve the evidence."""
USUAL_SIGNAL = 1500
"""The prior is flat in the signal up to this. One flat in its logarithm would expect no pressure, and collapse the
band; one flat for ever would expect no noise."""

# The errors. Lengths are in spacings of the readings.

WHITE = CorrelatedError(Kernel("matern", 1), size=0)
CHANCE_OF_WHITE = 1 / 6
PROBE_ERRORS = (
    WHITE,
    *(CorrelatedError(Kernel("matern", length), 0.35 * 2**power) for length in (0.8, 2) for power in range(6)),
)
"""Real probes' steps err alike over about a metre."""
GAUGE_ERRORS = (WHITE, *(CorrelatedError(Kernel("matern", 0.01), 0.5 * 2**power, True) for power in range(4)))
"""Each gauge has its own factor, about 1 % off. Sparse gauges share no error that could be told from bending."""
FIBRE_ERRORS = (
    WHITE,
    *(CorrelatedError(Kernel("matern", length), 0.5 * 3**power) for length in (0.8, 2, 5) for power in range(5)),
    *(CorrelatedError(Kernel("cauchy", length), 4 * 3**power) for length in (2.5, 4, 6, 9) for power in range(5)),
    *(CorrelatedError(Kernel("matern", length), 3**power, True) for length in (0.2, 0.8, 2) for power in range(6)),
)
"""In turn: a Rayleigh fibre's drift, a Brillouin fibre's waves, and the peaks at cracks."""
DENSE_READINGS = 60
"""From this many, or from means over stretches, the errors may be those of a fibre."""
FEWEST_STEPS = 5
"""Of a probe, beyond those that the wall's rigid movements take, from which correlated errors can be learnt."""
NOISE_LADDER = np.logspace(-3, 1.5, 19)
"""The noises that are tried for a set that is too short to be fitted alone, over a hundredth of its largest reading."""
WILD_SURPRISES = 3, 4.2
"""In deviations from what the others predict: where a reading starts to lose weight, and where it has lost all. Lower
ones would reject the sharp bend at rock."""
WILD_MARGIN = 1.5
"""A reading is named as wild at this many times the error that one sound reading in 5,000 exceeds."""
FEWEST_CRACKS = 4
"""Fewer peaks than this in a fibre's strain are taken for wild readings."""
SLIP_DEVIATION = 0.3
"""Of a probe's depth, in steps. Real surveys showed up to 0.4."""
SLIP_VARIATION = 0.5
"""The share by which the slip may vary down the casing."""
PEAK_REACH, PEAK_REACH_AT_JUMP, NEAR_JUMP = 2, 2.45, 0.08
"""The deviations that bound a peak from outside, since it may be at any of several depths. Within a share of the wall
from a jump, a sharp peak is likelier than a normal band allows."""
RELATIVE_DEVIATIONS, WIDENINGS = (0.25, 2), (1.08, 4)
"""A deviation over the size of a force or a peak, and the factor by which it is then widened. A jack and the ground
behind it may balance each other and hardly bend the wall, so a band that rests on the prior's scale would collapse."""
MODEL_ERROR = 0.0025
"""The least standard deviation of a force, over its size. No real wall is an ideal beam more nearly than this."""

# The work that is done. Each limit trades a little accuracy for time.

PROBE_MODES, GAUGE_MODES, BASIS_MODES = 18, 40, 64
"""Of each prior, and of all together. Later modes are lost in the noise, and keep their prior variance."""
PRECISE_SIGNAL = 3e4
"""Readings that stand this far above a stated noise keep every mode."""
NEGLIGIBLE = 1e-4
"""The probability below which a candidate is dropped."""
MOST_ERRORS = 8
"""The candidates for the errors that are weighed with every prior."""
FEW, MOST_TAIL_UPDATES = 3, 4
"""The likeliest of each kind of candidate, on which the tails and the tangents settle; and how often the tails move."""
SLICES, SAMPLED_SURVEYS = 300, 16
"""Of a wall that cracks, over which its curvature is summed; and of a long series, on which ends are first tried."""
MOST_ALONE, LIKE_SHAPES = 60, 0.95
"""Of more surveys than this, neighbours whose shapes are this well correlated share the candidates for their errors."""
SETTLED_TANGENTS, SETTLED_IN_BAND, SETTLED_TAILS = 1e-3, 0.3, 0.5
"""How far the moment may be off its curve, over its peak and over its own deviation; and the most change in the
logarithm of a reading's variance."""

# The checks.

FALSE_ALARM = 1e-5
"""The chance that a sound survey fails each check."""
END_ALARM, END_LENGTH = 1e-3, 0.1
"""The same for an end that is said to be held, since real ones seldom are; and the share of the wall that tests it."""
FEWEST_FOR_ROUGHNESS = 5
"""Fewer spare readings than this leave the load's roughness to the prior."""
VAGUE = 1.47
"""The `uncertainty` beyond which a profile means nothing: a standard deviation is then three quarters of it."""
UNSETTLED, LEAST_UNLOADING = 0.03, 0.02
"""Of the peak moment: a miss of the curve that is a misfit, and the effect of unloading that is worth a warning."""
SPIKE_REACH = 7
"""The nodes to either side with which a pressure is compared: about a seventeenth of the wall."""
FIRST_LOG_ODDS, LEAST_LOG_ODDS, LOG_ODDS_AT_JUMP = 2, 8, 20
"""The odds for a nearby depth at which a prop is sought in earnest, and those at which it is then called misplaced.
A prop that is moved to a jump stands in for the ground's reaction there: sound slabs above rock showed up to 18."""
TRIAL_DEPTH_ERROR, LEAST_MOVE = 0.02, 0.002
"""Of the wall's length: how far a prop is sought, and the least move that is worth a warning."""
