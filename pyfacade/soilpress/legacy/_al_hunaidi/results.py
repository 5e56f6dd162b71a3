"""What PIPE and the three footing programs return."""

from dataclasses import field, fields

from soilpress._shared.checks import Floats
from soilpress._shared.drawing.figures import Picture
from soilpress._shared.results.notebook import Table
from soilpress._shared.results.result import Drawable, record


@record
class ContactResult(Drawable):
    """Tractions on the segments of the right half, clockwise from the top.

    Stresses on a face are positive in compression and clockwise, as the body applies them to the soil.
    The resultant is the sum of both faces' tractions, positive inward (downward) and clockwise.
    """

    program: str
    inputs: dict[str, float | str]
    displacement: float
    """Downward, relative to the level of the rock."""
    failed_integrals: int
    outline: Floats = field(repr=False)
    """(depth, offset) of the ends of the segments."""
    position: Floats
    """Of the middle of each segment: degrees from the top of a circle, or distance along a straight side."""
    resultant_normal: Floats
    resultant_tangential: Floats

    def columns(self) -> dict[str, Floats]:
        """Return the position and every traction, by name."""
        names = [f.name for f in fields(self) if f.name.endswith(("position", "_normal", "_tangential"))]
        return {name: getattr(self, name) for name in names}

    def _table(self) -> Table:
        return self.columns()


@record
class PipeResult(ContactResult):
    """`outer` is the pipe's disturbance of the ground, and `final` that plus the `original` stress at rest.

    `inner` acts on the soil that the method leaves inside the pipe; an exact solution would make it zero.
    """

    outer_normal: Floats
    outer_tangential: Floats
    inner_normal: Floats
    inner_tangential: Floats
    original_normal: Floats
    original_tangential: Floats
    final_normal: Floats
    final_tangential: Floats

    def _picture(self) -> Picture:
        from soilpress.legacy._al_hunaidi.plot import pipe

        return pipe(self)


@record
class FootingResult(ContactResult):
    """The changes of stress on the `lower` and `upper` faces that the load causes."""

    lower_normal: Floats
    lower_tangential: Floats
    upper_normal: Floats
    upper_tangential: Floats

    def _picture(self) -> Picture:
        from soilpress.legacy._al_hunaidi.plot import footing

        return footing(self)
