"""The cases that fill the Fortran's work arrays. The checked build would stop at an overrun."""

import numpy as np
import pytest

from soilpress import InputError, rigid
from soilpress.rigid._analysis.equations import respond
from soilpress.rigid._analysis.mesh import boundary_of, mesh_for
from soilpress.rigid._analysis.refinement import FINEST
from soilpress.rigid._model.case import lay_out

pytestmark = pytest.mark.filterwarnings("ignore:.*pulls on the soil")
SOIL = rigid.Soil(1e4, 0.3, 8)


def test_the_finest_mesh_moves_the_soil_on_a_shell_with_it():
    """The joints' correction has no low moments, so the shell's faces keep the movement that was asked for."""
    case = lay_out(SOIL, [rigid.Body(rigid.arc(1, 3))], 0, [])
    mesh = mesh_for(boundary_of(case), FINEST)
    sources = respond(case, mesh, 1).sources(np.array([1.0, 0, 0])).joined()
    on_shell = 3j - 1j * np.exp(1j * np.radians([-89.9, -40, 7, 89.9]))
    rightward, downward = sources.state(on_shell)[:2]
    assert rightward == pytest.approx(0, abs=1e-8)
    assert downward == pytest.approx(1, abs=1e-8)


def test_every_narrow_gap_gets_its_focus():
    """Each of the 5 x 2 arcs faces each of the 40 sides across less than its diameter."""
    shells = [rigid.Body(rigid.arc(radius, 4)) for radius in (1, 1.1, 1.2, 1.3, 1.4)]
    floor = rigid.Body(rigid.polyline([(x, 4.2) for x in np.linspace(-0.5, 0.5, 41)]))
    foci = boundary_of(lay_out(SOIL, [*shells, floor], 0, [])).foci
    at_gaps = foci[:, 3] == 0
    assert at_gaps.sum() >= 5 * 2 * 40


def test_the_largest_input_is_refused_before_its_gaps_are_searched():
    """Rounded, these are 10,000 arcs, so the search would try 100 million pairs."""
    turns = np.linspace(0, 2 * np.pi, 201)
    ring = np.column_stack([np.cos(turns), 3 + np.sin(turns)])
    bodies = [rigid.Body(rigid.polyline(ring + np.array([3 * k, 0])), interface="smooth") for k in range(50)]
    with pytest.warns(UserWarning, match="rounded"), pytest.raises(InputError, match="limit of 12000 unknowns"):
        rigid.solve(SOIL, bodies)
