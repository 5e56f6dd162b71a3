"""PSIT, from Brown's report of 1966: the stresses in a fill, integrated lift by lift."""

import math

import numpy as np

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn
from soilpress._shared.numerics.parallel import progress
from soilpress._shared.results.result import FilePath
from soilpress.legacy._brown.equations import FREE, Equations, relax, solve_directly
from soilpress.legacy._brown.model import Deck
from soilpress.legacy._brown.parts import Lift, Pit
from soilpress.legacy._brown.results import Iterate, PsitResult, Solve

SOLVERS = ("relaxation", "direct")
MAX_INTERMEDIATE_ROWS = 2 * 10**6


def psit(
    deck: Deck | FilePath, solver: str = "relaxation", *, intermediate: bool = False, encoding: str | None = None
) -> PsitResult:
    """Run a `Deck`, or the cards in a file. It is plane stress, in any consistent units; tension is positive.

    `solver` is "relaxation", which follows the listing cycle for cycle, or "direct". With `intermediate`,
    each solve also keeps the unconverged states that the deck asks to have printed. `encoding` is the file's, as in
    `Deck.read`.

    >>> result = psit("legacy_listings/brown-1966/a_column.dat")
    >>> result.total_stress[0, :2].round(2)
    array([-2253.33, -6066.67])
    """
    check.choice("solver", solver, SOLVERS)
    if not isinstance(deck, Deck):
        deck = Deck.read(deck, encoding)
    fill = _Fill(deck, solver, intermediate)
    solves: list[Solve] = []
    with progress("PSIT", len(deck.lifts)) as advance:
        for number, lift in enumerate(deck.lifts, 1):
            solves.append(fill.add_lift(number, lift))
            if deck.pit and deck.pit.after_lift == number:
                solves.append(fill.dig(deck.pit))
                solves.append(fill.refill(deck.pit))
            advance()
    return PsitResult(deck, solver, tuple(solves), solves[-1].total_stress)


class _Fill:
    """What the listing carries from one solve to the next. Arrays have a column for each node or element."""

    def __init__(self, deck: Deck, solver: str, intermediate: bool) -> None:
        self.deck = deck
        self.solver = solver
        self.keeps_intermediate = intermediate
        self.rows_kept = 0

        self.xy = deck.nodes.T
        self.loads = deck.loads.copy().T
        self.u = deck.guesses.copy().T

        self.elements = deck.elements.T
        self.modulus = deck.modulus.copy()
        self.poisson = np.zeros(len(deck.elements))
        self.unit_stress = np.zeros(self.elements.shape, order="F")
        self.totals = np.zeros(self.elements.shape, order="F")

        self.supported = np.array([support.node - 1 for support in deck.supports])
        self.kinds = np.array([support.kind for support in deck.supports], dtype=np.int32)
        self.restraint = np.empty(len(deck.nodes), dtype=np.int32)
        self.slope = np.zeros(len(deck.nodes))
        self.slope[self.supported] = [support.slope for support in deck.supports]

    def add_lift(self, number: int, lift: Lift) -> Solve:
        before = self.deck.lifts[number - 2] if number > 1 else None
        old_elements = before.last_element if before else 0
        self._place(number, lift, old_elements)
        if not lift.surface:
            _core.psit_add_weight(self.xy, self.elements[:, old_elements : lift.last_element], lift.density, self.loads)
            return self._solve("gravity", lift.guess)
        if before and not before.surface:
            warn(
                f"PSIT, lift {number}: a unit-load lift after a gravity lift integrates from stale unit "
                "stresses and a stale elevation, as the listing does, so the totals are wrong"
            )
        for first, last in lift.surface:
            _core.psit_add_pressure(self.xy, first, last, self.loads)
        return self._solve("unit load", lift.guess)

    def dig(self, pit: Pit) -> Solve:
        dug = np.array(pit.elements) - 1
        edge = np.array(pit.nodes, dtype=int) - 1
        self.modulus[dug] = 0
        released = _core.psit_excavation(self.xy, self.elements[:, dug], self.totals[:, dug], self.lift.density)
        self.loads[:, edge] = released[:, edge]
        return self._solve("excavation", pit.guess)

    def refill(self, pit: Pit) -> Solve:
        dug = np.array(pit.elements) - 1
        self.modulus[dug] = pit.modulus
        weighed = dug
        if not self.lift.surface:
            weighed = np.arange(len(dug))
            warn(
                f"PSIT, lift {self.number}: a refill after a gravity lift puts its weight on elements 1 to "
                f"{len(dug)} and not in the pit, as the listing does, so the totals are wrong"
            )
        _core.psit_add_weight(self.xy, self.elements[:, weighed], pit.density, self.loads)
        solve = self._solve("refill", -self.u[1, self.renewed])  # the guess undoes the excavation's heave
        self.u[:, : self.deck.renew_from] = 0
        return solve

    def _place(self, number: int, lift: Lift, old_elements: int) -> None:
        """Bring a lift's elements, nodes and supports into play."""
        self.number = number
        self.lift = lift
        self.old_elements = old_elements
        self.node_numbers = self.deck.nodes_in_place(lift)
        self.nodes = self.node_numbers - 1
        self.renewed = self.nodes[self.deck.renew_from - 1 :]

        count = lift.last_element
        self.poisson[old_elements:count] = lift.poisson
        self.mesh = self.xy, self.elements[:, :count], self.modulus[:count], self.poisson[:count]
        self.printed = slice(self.deck.block, count)

        self.restraint.fill(FREE)
        self.restraint[self.supported[: lift.supports]] = self.kinds[: lift.supports]

    def _solve(self, kind: str, guess: float | Floats) -> Solve:
        """Solve for the present loads, add the stresses to the totals, and take the loads off."""
        self.u[0][self.renewed] = 0
        self.u[1][self.renewed] = guess
        first, column, blocks, flexibility = _core.psit_assemble(*self.mesh, self.restraint, self.slope, self.u)
        equations = Equations(first, column, blocks, flexibility, self.restraint, self.loads)
        history: Floats
        intermediate: list[Iterate]
        if self.solver == "relaxation":
            history, intermediate = self._relax(equations)
        else:
            history, intermediate = np.empty(0), []
            solve_directly(equations, self.u)
        residual, load = _core.psit_out_of_balance(*equations, self.u)

        displacement, stress, principal = self._state()
        totals = self.totals.T[self.printed]
        if kind == "unit load":
            self._integrate(stress)
        else:
            totals += stress
        loads = _core.psit_take_off(self.node_numbers, self.loads)
        solve = Solve(
            cycles=len(history),
            displacement=displacement,
            stress=stress,
            principal=principal,
            lift=self.number,
            kind=kind,
            nodes=self.node_numbers,
            loads=loads.T,
            total_stress=totals.copy(),
            unbalance=float(history[-1]) if len(history) else residual,
            residual=residual,
            unbalance_history=history,
            stiffness_blocks=int(first[-1]) - 1,
            intermediate=tuple(intermediate),
        )
        _review(solve, load, self.lift.tolerance)
        return solve

    def _relax(self, equations: Equations) -> tuple[Floats, list[Iterate]]:
        """The unbalance of each cycle, and the states on the way that are to be kept."""
        limit = max(self.deck.cycle_limit, 1)
        interval = max(self.deck.results_interval, 1) if self.keeps_intermediate else limit
        history = relax(equations, self.u, self.lift, min(interval, limit))
        intermediate = []
        while len(history) < limit and history[-1] > self.lift.tolerance:
            intermediate.append(Iterate(len(history), *self._state()))
            self.rows_kept += len(self.nodes) + self.lift.last_element
            if self.rows_kept > MAX_INTERMEDIATE_ROWS:
                raise InputError(
                    f"the intermediate results exceed {MAX_INTERMEDIATE_ROWS} rows; "
                    "raise results_interval (card 2, columns 21-24)"
                )
            more = relax(equations, self.u, self.lift, min(interval, limit - len(history)))
            history = np.concatenate([history, more])
        return history, intermediate

    def _state(self) -> tuple[Floats, Floats, Floats]:
        """Rows of displacements for the nodes in place, and of stresses and principal ones for the printed elements."""
        stress, principal = _core.psit_stresses(*self.mesh, self.u)
        return self.u.T.take(self.nodes, axis=0), stress.T[self.printed], principal.T[self.printed]

    def _integrate(self, stress: Floats) -> None:
        """Add one trapezoid of the integral of the unit-load stress over the height of fill."""
        if not stress.size:
            return
        last_surface = self.deck.lifts[self.number - 2].elevation if self.number > 1 else 0.0
        _core.psit_integrate(
            self.xy,
            self.elements[:, self.printed],
            self.old_elements - self.deck.block,
            self.lift.density,
            last_surface,
            self.lift.elevation,
            stress.T,
            self.unit_stress[:, self.printed],
            self.totals[:, self.printed],
        )


def _review(solve: Solve, load: float, tolerance: float) -> None:
    """Refuse a solve that overflowed, and warn of one that did not reach equilibrium."""
    measurable = math.isfinite(solve.unbalance + solve.residual)
    if not (measurable and check.is_finite(solve.principal) and check.is_finite(solve.total_stress)):
        raise InputError(f"{_named(solve)}: the arithmetic overflows; check the sizes of the deck's numbers")
    if solve.cycles and solve.unbalance > tolerance:
        warn(
            f"{_named(solve)}: the cycle limit of {solve.cycles} was reached with an unbalance of "
            f'{solve.unbalance:.3g}, above the tolerance of {tolerance:g}; raise the limit or use solver="direct"'
        )
    elif load > 0 and solve.residual > 1e-3 * load:
        cause = "ill-conditioning"
        if solve.cycles:
            cause = 'false convergence (the tolerance is loose, and omits supported nodes; use solver="direct")'
        warn(f"{_named(solve)}: {cause} leaves {solve.residual:.3g} of a load of {load:.3g} unbalanced")


def _named(solve: Solve) -> str:
    return f"PSIT, lift {solve.lift} ({solve.kind})"
