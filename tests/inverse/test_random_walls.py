"""What must hold for any wall, tried on seeded ones: the same answer however it is described, and no jumps."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import cumulative_trapezoid

from soilpress import InputError, inverse
from soilpress.inverse import Prop, Readings, Wall
from soilpress.inverse._estimation.wall import elements

pytestmark = pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")
SEEDS = range(4)
SHARES = np.linspace(0.013, 0.987, 30)  # of the length, where results are compared
HELD = {"free": ("shear", "moment"), "pinned": ("deflection", "moment"), "fixed": ("deflection", "slope")}


def random_wall(rng):
    length = rng.uniform(6, 25)
    step, load, water, jump, kink = length * rng.uniform(0.1, 0.9, 5)
    depths = length * (np.array([0.1, 0.35, 0.6]) + rng.uniform(-0.08, 0.08, 3))
    props = [Prop(depths[0]), Prop(depths[1]), Prop(depths[2], 50, rng.choice([None, 5]))]
    return Wall(
        length,
        [(0, 1e5), (step, rng.uniform(5e4, 3e5))],
        [prop for prop in props if rng.random() < 0.6],
        head=rng.choice(list(HELD)),
        toe=rng.choice(list(HELD)),
        loads=[(load, rng.normal(0, 20))],
        known_pressure=[(water, 0), (length, 10 * (length - water))],
        jumps=[jump] * rng.integers(2),
        kinks=[kink] * rng.integers(2),
    )


def bent(wall, z):
    """Each quantity along z under a smooth pressure and prop forces of 50, integrated from the head."""
    starts, sections = np.transpose(wall.stiffness)
    stiffness = sections[np.searchsorted(starts, z, side="right") - 1]

    def integrated(pressure=0 * z, shear=0, moment=0, slope=0, deflection=0):
        shear = shear + cumulative_trapezoid(pressure, z, initial=0)
        moment = moment + cumulative_trapezoid(shear, z, initial=0)
        slope = slope + cumulative_trapezoid(moment / stiffness, z, initial=0)
        deflection = deflection + cumulative_trapezoid(slope, z, initial=0)
        return {"shear": shear, "moment": moment, "slope": slope, "deflection": deflection}

    def at_ends(state):
        return [state[name][0] for name in HELD[wall.head]] + [state[name][-1] for name in HELD[wall.toe]]

    forces = [*wall.loads, *((prop.depth, -50) for prop in wall.props)]
    pressure = 30 * np.sin(3 * z / wall.length) + np.interp(z, *np.transpose(wall.known_pressure))
    loaded = integrated(pressure, sum(force * (z > depth) for depth, force in forces))
    fixes = [integrated(1 + 0 * z), integrated(z / wall.length), integrated(shear=30), integrated(moment=100)]
    fixes += [integrated(slope=0.1), integrated(deflection=1)]
    amounts = np.linalg.lstsq(np.transpose([at_ends(fix) for fix in fixes]), np.negative(at_ends(loaded)))[0]
    return {name: loaded[name] + amounts @ [fix[name] for fix in fixes] for name in loaded}


@cache
def random_case(seed):
    rng = np.random.default_rng(seed)
    wall = random_wall(rng)
    z = np.linspace(0, wall.length, 20_001)
    state, sets = bent(wall, z), []
    for kind in rng.choice(["deflection", "slope", "moment"], rng.integers(1, 3), replace=False):
        depth = np.sort(rng.uniform(0, wall.length, rng.integers(25, 60)))
        noise = np.ptp(state[kind]) * rng.uniform(0.001, 0.01)
        values = np.interp(depth, z, state[kind]) + rng.normal(0, noise, len(depth))
        sets.append(Readings(kind, depth, values, noise if rng.random() < 0.6 else None))
    return wall, sets


@cache
def solved(seed):
    return inverse.solve(*random_case(seed))


def band(result):
    return np.array(result.band(SHARES * result.wall.length))


def close(actual, desired, share=1e-5):
    assert_allclose(actual, desired, rtol=0, atol=share * np.abs(desired).max(initial=0))


def converted(wall, sets, metre, newton):
    """With lengths times `metre` and forces times `newton`. A negative `newton` is the view from behind."""
    side = np.sign(newton)
    factors = {"deflection": side * metre, "slope": side, "moment": newton * metre}
    props = [
        Prop(metre * prop.depth, prop.force and prop.force * newton, prop.noise and prop.noise * abs(newton))
        for prop in wall.props
    ]
    wall = replace(
        wall,
        length=wall.length * metre,
        stiffness=np.multiply(wall.stiffness, [metre, abs(newton) * metre**2]),
        props=props,
        loads=np.multiply(wall.loads, [metre, newton]),
        known_pressure=np.multiply(wall.known_pressure, [metre, newton / metre]),
        jumps=np.multiply(wall.jumps, metre),
        kinks=np.multiply(wall.kinks, metre),
    )
    noises = [None if each.noise is None else each.noise * abs(factors[each.kind]) for each in sets]
    return wall, [
        Readings(each.kind, each.depth * metre, each.values * factors[each.kind], noise)
        for each, noise in zip(sets, noises, strict=True)
    ]


@pytest.mark.parametrize(("metre", "newton"), [(1e3, 1e3), (1 / 0.3048, 1e-3 / 4.448), (1, -1)])
@pytest.mark.parametrize("seed", SEEDS)
def test_units_and_a_mirror_change_nothing(seed, metre, newton):
    other = inverse.solve(*converted(*random_case(seed), metre, newton))
    close(np.sort(band(other) * metre / newton, axis=0), band(solved(seed)))
    close(other.prop_forces / newton, solved(seed).prop_forces)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_wall_upside_down_has_the_same_pressure(seed):
    wall, sets = random_case(seed)
    length = wall.length
    (_, upper), (step, lower) = wall.stiffness
    inverted = Wall(
        length,
        [(0, lower), (length - step, upper)],
        [replace(prop, depth=length - prop.depth) for prop in wall.props],
        head=wall.toe,
        toe=wall.head,
        loads=[(length - depth, force) for depth, force in wall.loads],
        known_pressure=[(length - depth, pressure) for depth, pressure in wall.known_pressure[::-1]],
        jumps=length - np.array(wall.jumps),
        kinks=length - np.array(wall.kinks),
    )
    signs = {"deflection": 1, "slope": -1, "moment": 1}
    sets = [replace(each, depth=length - each.depth, values=signs[each.kind] * each.values) for each in sets]
    close(band(inverse.solve(inverted, sets))[:, ::-1], band(solved(seed)))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_props_and_readings_changes_nothing(seed):
    wall, sets = random_case(seed)
    orders = [np.random.default_rng(seed).permutation(len(each.depth)) for each in sets]
    shuffled = [
        replace(each, depth=each.depth[order], values=each.values[order])
        for each, order in zip(sets, orders, strict=True)
    ]
    other = inverse.solve(replace(wall, props=wall.props[::-1]), shuffled[::-1])
    close(band(other), band(solved(seed)))
    close(other.prop_forces[::-1], solved(seed).prop_forces)
    close(other.residuals[-1].data, solved(seed).residuals[0].data[orders[0]])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_free_wall_may_be_shifted_and_tilted(seed):
    wall, sets = random_case(seed)
    wall = replace(wall, head="free", toe="free")
    sets = [replace(each, noise=np.ptp(each.values) / 100) for each in sets]
    moved = [
        replace(each, values=each.values + {"deflection": 0.3 + 0.01 * each.depth, "slope": 0.01}.get(each.kind, 0))
        for each in sets
    ]
    close(band(inverse.solve(wall, moved)), band(inverse.solve(wall, sets)))


@pytest.mark.parametrize("seed", SEEDS)
def test_forces_and_moments_balance(seed):
    result = solved(seed)
    wall, toe = result.wall, result.wall.length
    breaks = np.union1d(result.depth, np.array(wall.known_pressure)[:, 0])
    points, weights = np.polynomial.legendre.leggauss(2)  # exact for a straight pressure times its lever
    half = np.diff(breaks)[:, None] / 2
    z = (breaks[:-1, None] + half * (1 + points)).ravel()
    forces = (half * weights).ravel() * (result.pressure(z) + np.interp(z, *np.transpose(wall.known_pressure)))
    z = np.concatenate([z, [0, wall.loads[0][0]], [prop.depth for prop in wall.props]])
    forces = np.concatenate([forces, [result.shear(0), wall.loads[0][1]], -result.prop_forces])
    rounding = 1e-8 * np.abs(forces).sum()
    assert forces.sum() == pytest.approx(0 if wall.toe == "free" else result.shear(toe), abs=rounding)
    moment = forces @ (toe - z) + result.moment(0)
    assert moment == pytest.approx(result.moment(toe) if wall.toe == "fixed" else 0, abs=rounding * toe)


@pytest.mark.parametrize("seed", SEEDS)
def test_twice_the_elements_move_the_band_by_a_twentieth_of_its_width(seed, monkeypatch):
    usual = band(solved(seed))
    monkeypatch.setattr(elements, "ELEMENTS", 2 * elements.ELEMENTS)
    finer = band(inverse.solve(*random_case(seed)))
    assert (np.abs(finer - usual) < np.ptp(usual, axis=0) / 20).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_steep_ramp_of_known_pressure_tends_to_a_step(seed):
    wall, sets = random_case(seed)
    step, *ramps = (
        band(inverse.solve(replace(wall, known_pressure=[(3, 0), (3 + gap, 20), (6, 20)]), sets))
        for gap in (0, 1e-15, 1e-12, 1e-9, 1e-6)
    )
    for ramp in ramps:
        close(ramp, step)


@pytest.mark.parametrize("end", ["head", "toe"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_prop_between_a_fixed_end_and_every_gauge_is_refused(seed, end):
    rng = np.random.default_rng(seed)
    length, share = rng.uniform([5, 0.001], [30, 0.19])
    wall = Wall(length, 1e5, [length * (share if end == "head" else 1 - share)], **{end: "fixed"})
    depth = length * np.linspace(0.2, 0.8, 30)
    with pytest.raises(InputError, match="cannot tell the forces"):
        inverse.solve(wall, Readings("moment", depth, np.sin(depth), 0.01))


@pytest.mark.parametrize("target", ["gauge", "head", "toe", "prop"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_prop_that_nears_something_makes_no_jump_or_is_refused(seed, target):
    wall, sets = random_case(seed)
    others = [*(prop.depth for prop in wall.props), wall.length / 2]
    place = {"gauge": sets[0].depth[-8], "head": 0, "toe": wall.length, "prop": others[0]}[target]
    bands, refusals = [], []
    for gap in np.array([1e-5, 2e-6, 1e-8, 1e-10, 1e-13, 0]) * (-wall.length if target == "toe" else wall.length):
        try:
            bands.append(band(inverse.solve(replace(wall, props=[*wall.props, place + gap]), sets)))
        except InputError as error:
            refusals.append(str(error))
    assert all("same depth" in message or "cannot tell the forces" in message for message in refusals)
    if {"gauge": "free", "head": wall.head, "toe": wall.toe}.get(target) == "free":
        assert not refusals
    for nearer in bands[1:]:
        close(nearer, bands[0], 0.01)
