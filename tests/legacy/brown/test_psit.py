import json
import pickle
import signal
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import Delaunay

from soilpress import AccuracyWarning, InputError, verify
from soilpress.legacy import Deck, Lift, Pit, Support, psit
from tests.random_decks import random_deck

DECKS = Path(__file__).parents[3] / "legacy_listings/brown-1966"
COLUMN, HAY = Deck.read(DECKS / "a_column.dat"), Deck.read(DECKS / "d_hay.dat")
both_solvers = pytest.mark.parametrize("solver", ["relaxation", "direct"])


def with_lift(deck, number, **changes):
    return replace(deck, lifts=[replace(x, **changes) if n == number else x for n, x in enumerate(deck.lifts, 1)])


def stack(cells):
    """A confined column one cell wide, in which every node has a support."""
    nodes = [(x, 10 * y) for y in range(cells + 1) for x in (0, 10)]
    elements = [corners for a in range(1, 2 * cells, 2) for corners in [(a, a + 1, a + 3), (a, a + 3, a + 2)]]
    supports = [Support(node, int(node > 2)) for node in range(1, len(nodes) + 1)]
    return Deck(nodes, elements, 1e6, supports, [Lift(len(elements), len(nodes), 0.3, 100)])


def test_agrees_with_the_repaired_listing_and_the_closed_form():
    (paper,) = verify.run("brown").papers
    *listing, closed_form, sides = paper.tables
    assert {cell.verdict for table in listing for cell in table.cells} == {"equal"}
    assert sum(cell.column == "cycles" for table in listing for cell in table.cells) == 5 + 1 + 9 + 11
    assert max(abs(cell.computed - cell.published) for cell in closed_form.cells) <= 1e-7
    assert [cell.verdict for cell in sides.cells] == ["equal", "equal", "equal", "unexplained"]


@pytest.mark.filterwarnings("ignore:.*after a gravity lift")
@pytest.mark.parametrize("seed", range(40))
def test_relaxation_agrees_with_the_direct_solver(seed):
    deck = random_deck(seed)
    for relaxed, direct in zip(psit(deck).solves, psit(deck, "direct").solves, strict=True):
        for name in ("displacement", "stress", "total_stress"):
            expected = getattr(direct, name)  # the tolerance is below 1e-8 of any load; allow for conditioning
            assert getattr(relaxed, name) == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())


@both_solvers
def test_a_hub_may_have_any_number_of_neighbours(solver):
    angle = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    nodes = np.vstack([[0, 0], np.column_stack([np.cos(angle), np.sin(angle)])])
    elements = [(1, 2 + k, 2 + (k + 1) % 24) for k in range(24)]
    deck = Deck(nodes, elements, 50, [Support(n) for n in range(2, 26)], [Lift(24, 24, 0, 1, tolerance=1e-12)])
    # The hub carries a third of the weight, and each triangle has a slope of 1/apothem.
    sag = np.cos(np.pi / 24) ** 2 / (3 * 50 * 3 / 4)
    assert psit(deck, solver).solves[0].displacement[0] == pytest.approx([0, -sag])


@both_solvers
def test_a_lift_of_one_element_can_be_dug_out(solver):
    nodes, elements = [(0, 0), (2, 0), (0, 2), (2, 2), (1, 3)], [(1, 2, 4), (1, 4, 3), (3, 4, 5)]
    lifts = [Lift(2, 2, 0.3, 20, tolerance=1e-10), Lift(3, 2, 0.3, 20, tolerance=1e-10)]
    deck = Deck(nodes, elements, 1e3, [Support(1), Support(2)], lifts, Pit(2, [3], [3, 4], 0, 10))
    with pytest.warns(AccuracyWarning, match="refill after a gravity lift"):
        first, _, dug, _ = psit(deck, solver).solves
    assert dug.total_stress[:2] == pytest.approx(first.total_stress, abs=1e-8)


@both_solvers
def test_lifts_with_no_printed_or_no_new_elements(solver):
    empty = replace(COLUMN.lifts[-1], surface=())
    result = psit(replace(COLUMN, block=6, lifts=[*COLUMN.lifts, empty]), solver)
    assert result.solves[0].stress.shape == (0, 3)
    assert result.total_stress == pytest.approx(psit(COLUMN).total_stress[6:], abs=1e-6)


def test_a_roller_at_the_slope_where_the_listing_divides_by_zero():
    deck = Deck(
        [(0, 0), (1, 0), (0, 1), (1, 1)],
        [(2, 3, 1), (2, 4, 3)],
        1,
        [Support(2), Support(3), Support(1, 2, -3)],
        [Lift(2, 3, 0, 1, tolerance=1e-12)],
    )
    nearby = replace(deck, supports=[Support(2), Support(3), Support(1, 2, -3.00001)])
    assert psit(deck).total_stress == pytest.approx(psit(nearby, "direct").total_stress, abs=1e-5)


def test_a_deck_beyond_the_cards_solves_but_cannot_be_punched():
    deck = stack(5000)
    assert psit(deck, "direct").total_stress[:2, 1].mean() == pytest.approx(-100 * (50000 - 5))
    with pytest.raises(InputError, match="number of elements is 10000"):
        deck.to_cards()


def test_the_cycle_limit_warns():
    with pytest.warns(AccuracyWarning, match="cycle limit of 10"):
        result = psit(replace(Deck.read(DECKS / "c_culvert.dat"), cycle_limit=10))
    assert result.total_stress[80:82, 1].mean() == pytest.approx(-19981, abs=0.5)  # as the repaired listing


def test_false_convergence_warns():
    with pytest.warns(AccuracyWarning, match="false convergence"):
        assert psit(stack(5)).solves[0].cycles == 1


def test_a_unit_load_after_gravity_warns():
    with pytest.warns(AccuracyWarning, match="lift 4: a unit-load lift after a gravity lift"):
        result = psit(with_lift(COLUMN, 3, surface=(), elevation=0))
    assert result.total_stress[0, 1] == pytest.approx(-9969, abs=0.5)  # as the repaired listing


def test_intermediate_results_leave_the_answer_alone():
    kept = psit(replace(COLUMN, results_interval=7), intermediate=True)
    assert [state.cycles for state in kept.solves[-1].intermediate] == list(range(7, kept.solves[-1].cycles, 7))
    assert (kept.total_stress == psit(COLUMN).total_stress).all()


def test_intermediate_results_have_a_limit():
    endless = replace(with_lift(HAY, 9, tolerance=0), results_interval=1)
    with pytest.raises(InputError, match="intermediate results exceed 2000000 rows"):
        psit(endless, intermediate=True)


def test_results_too_large_to_hold_are_refused():
    deck = stack(5000)
    with pytest.raises(InputError, match="lifts times the nodes and elements"):
        replace(deck, lifts=deck.lifts * 2500)


def test_ctrl_c_stops_a_long_solve():
    endless = replace(HAY, lifts=[replace(lift, tolerance=0) for lift in HAY.lifts], cycle_limit=10**7)
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        psit(endless)
    timer.join()


def test_an_error_in_the_direct_solver_reaches_the_caller(monkeypatch):
    monkeypatch.setattr("scipy.sparse.linalg.splu", lambda matrix: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        psit(HAY, "direct")


def test_results_travel():
    result = psit(HAY)
    assert [solve.kind for solve in result.solves[3:7]] == ["unit load", "excavation", "refill", "unit load"]
    assert pickle.loads(pickle.dumps(result)).to_dict() == json.loads(json.dumps(result.to_dict()))
    heights, stresses = result.history(81)
    assert heights.tolist() == [18, 28, 28, 28, 40, 60, 90, 140, 200]
    assert (stresses[-1] == result.total_stress[80]).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"nodes": [1, 2]}, "nodes must"),
        ({"elements": COLUMN.elements + 0.5}, "elements must"),
        ({"elements": COLUMN.elements - 1}, "element 1: there is no node 0"),
        ({"modulus": [1, 2]}, "modulus must"),
        ({"modulus": np.nan}, "modulus must"),
        ({"lifts": []}, "lifts must"),
        ({"lifts": [3]}, "lifts takes Lift"),
        ({"supports": [Support(s.node, 1) for s in COLUMN.supports]}, "lift 1: the structure is unsupported"),
        ({"pit": Pit(2, range(1, 7), [], 0, 1)}, "open pit leaves the structure unsupported"),
    ],
)
def test_a_deck_built_in_python_is_checked(changes, message):
    with pytest.raises(InputError, match=message):
        replace(COLUMN, **changes)


def test_a_piece_on_one_hinge_is_unsupported_and_on_two_is_held():
    nodes = [(0, 0), (2, 0), (1, 1), (3, 1), (2, 2), (4, 0), (2.5, 0)]
    lifts, supports = [Lift(3, 4, 0.3, 1)], [Support(node) for node in (1, 2, 6, 7)]
    assert np.isfinite(psit(Deck(nodes, [(1, 2, 3), (7, 6, 4), (3, 4, 5)], 1, supports, lifts)).total_stress).all()
    with pytest.raises(InputError, match="element 3 can move"):
        Deck([*nodes, (1, 2)], [(1, 2, 3), (7, 6, 4), (3, 5, 8)], 1, supports, lifts)


def test_the_directions_that_a_support_holds():
    assert Support(1).held_directions == ((1, 0), (0, 1))
    assert Support(1, kind=1).held_directions == ((1, 0),)
    assert Support(1, kind=2, slope=0.75).held_directions == ((-0.6, 0.8),)


@pytest.mark.parametrize("seed", range(4))
def test_relaxation_on_an_irregular_mesh_reaches_the_direct_solution(seed):
    """Nodes that are relaxed side by side here have unequal numbers of neighbours."""
    nodes = np.random.default_rng(seed).random((25, 2))
    elements = Delaunay(nodes).simplices + 1
    supports = [Support(node) for node in range(1, 7)]
    deck = Deck(nodes, elements, 1e3, supports, [Lift(len(elements), 6, 0.3, 10, tolerance=1e-10)])
    assert psit(deck).total_stress == pytest.approx(psit(deck, "direct").total_stress, abs=1e-6)
