"""When a bend in a frictionless outline counts as a corner."""

import math

BLUNT = math.radians(25)
"""A frictionless outline that turns by less than this at a vertex is taken to be rounded there.

A frictionless corner grips elastic soil however blunt it is, so without this rule a polygon of ever more sides would
not tend to the circle that it stands for.
"""
