"""The answers that the thesis's programs ask for at their prompts."""

from soilpress._shared.errors import InputError
from soilpress._shared.files.fortran_numbers import read_real
from soilpress._shared.files.text import LOOK_ALIKES, name_of, read_text, split_lines
from soilpress._shared.results.result import FilePath

_SOIL = ("depth", "rock_depth", "density", "modulus", "poisson", "k0")
PIPE_PROMPTS = ("radius", *_SOIL)
FOOTING_PROMPTS = ("breadth", *_SOIL, "angle", "load")


def read_answers(path: FilePath, prompts: tuple[str, ...]) -> dict[str, float]:
    """Read a number for each prompt: one a line, or several apart by blanks or commas.

    Words after a line's numbers are ignored, and so is all that follows a slash.
    """
    lines = split_lines(read_text(path).translate(LOOK_ALIKES))
    values: list[float] = []
    crowded_lines = []
    for number, line in enumerate(lines, 1):
        before_slash = line.partition("/")[0]
        words = before_slash.replace(",", " ").split()
        found = _leading_numbers(words)
        if words and not found:
            wanted = prompts[len(values)] if len(values) < len(prompts) else "nothing more"
            raise InputError(f"{name_of(path)}, line {number}: expected {wanted}, not {words[0][:40]!r}")
        if len(found) > 1:
            crowded_lines.append(number)
        values += found

    if len(values) != len(prompts):
        message = f"{name_of(path)} has {len(values)} numbers, but {len(prompts)} are needed ({', '.join(prompts)})"
        if crowded_lines and len(values) > len(prompts):
            message += f"; line {crowded_lines[0]} holds several (a comma separates numbers, so write 0.3 and 1500000)"
        raise InputError(message)
    return dict(zip(prompts, values, strict=True))


def _leading_numbers(words: list[str]) -> list[float]:
    numbers = []
    for word in words:
        value = read_real(word)
        if value is None:
            break
        numbers.append(value)
    return numbers
