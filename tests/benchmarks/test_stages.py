"""The bands of `inverse` through a whole job, with seeds that the manual's table does not use."""

import pytest

from benchmarks import sites, stages


@pytest.mark.long
@pytest.mark.parametrize("cracks", [False, True])
def test_the_bands_hold_through_the_stages(cracks):
    job = stages.job(8, cracks)
    readings = [instrument(seed) for instrument in (job.gauges, job.probe) for seed in (100, 101)]
    score = sites.Score.joined(stages.score(job, each) for each in readings)
    for figures in (score.peaks, score.props):
        _, held, _, false, _ = figures.T
        assert held.mean() > 0.8  # of 32 or more, bands that hold 95 % fall short of that once in 1,000 trials
        assert false.sum() <= 2
