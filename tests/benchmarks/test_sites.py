"""The bands of `inverse` on walls and piles in simulated ground, with seeds that the manual's table does not use."""

import pytest

from benchmarks import sites


@pytest.mark.long
@pytest.mark.parametrize("names_jumps", [True, False])
@pytest.mark.parametrize("instrument", ["gauges", "probe"])
def test_the_bands_hold(instrument, names_jumps):
    score = sites.Score.joined(sites.score(site, instrument, range(100, 108), names_jumps) for site in sites.SITES)
    _, held, _, false, collapsed = score.peaks.T
    # Of 64, bands that hold 95 % fall short of 56 once in 200 trials, and those that hold 75 % reach it once in 90.
    assert held.sum() >= 56
    assert max(false.sum(), collapsed.sum()) <= 3  # a rate of 1 % passes that once in 250 trials
    assert min(score.props[:, 1].mean(), score.coverage.mean()) > 0.8
