"""Figures of results. They are plain matplotlib `Figure`s, so they need no display."""

import io
from importlib import import_module
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from soilpress._errors import InputError
from soilpress._result import FilePath
from soilpress.files.output import write

FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "eps")


def draw(drawing: str, path: FilePath | None, *arguments: Any) -> Figure:
    """Call the function "module.name" of this package on a new figure, and save that to `path`, if any."""
    module, name = drawing.split(".")
    figure = Figure(layout="constrained")
    getattr(import_module(f"{__name__}.{module}"), name)(figure, *arguments)
    if path is not None:
        image = io.BytesIO()
        figure.savefig(image, format=format_of(path), dpi=110)
        write(path, image.getvalue())
    return figure


def format_of(path: FilePath) -> str:
    if (suffix := Path(path).suffix.lower()[1:]) not in FORMATS:
        raise InputError(f"the name of the plot {path} must end in one of .{', .'.join(FORMATS)}")
    return suffix
