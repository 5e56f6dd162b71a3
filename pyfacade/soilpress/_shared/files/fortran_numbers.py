"""Numbers as Fortran reads and writes them."""

import re

_REAL = re.compile(
    r"""
    (?P<digits> [+-]? (?: \d+ \.? \d* | \. \d+ ) )
    (?: [ED] (?P<lettered> [+-]? \d{1,4} ) | (?P<bare> [+-] \d{1,4} ) )?  # the exponent
    """,
    re.ASCII | re.IGNORECASE | re.VERBOSE,
)


def read_real(text: str, decimals: int = 0) -> float | None:
    """The value of `1.5E6`, `1.5D6`, `1.5+06` and the like, or None. Without a point, `decimals` are implied."""
    match = _REAL.fullmatch(text)
    if not match:
        return None
    digits = match["digits"]
    exponent = int(match["lettered"] or match["bare"] or 0)
    if "." not in digits:
        exponent -= decimals
    return float(f"{digits}e{exponent}")


def misreading(text: str, decimals: int, value: float) -> float:
    """How far from `value` the number is that `text` reads as."""
    return abs((read_real(text, decimals) or 0) - value)


def fit_real(value: float, width: int, decimals: int) -> str:
    """The text of at most `width` characters that `read_real` takes for the nearest number."""
    plain = repr(float(value)).upper()
    if len(plain) <= width and "." in plain:
        return plain
    forms = [f"{value * 10**decimals:.0f}"]  # with its point implied
    for digits in range(width + 1):
        forms.append(_without_leading_zero(f"{value:#.{digits}f}"))
        mantissa, _, exponent = f"{value:#.{digits}e}".partition("e")
        forms.append(f"{mantissa}{int(exponent):+d}")
    fitting = [form for form in forms if len(form) <= width]
    # Of two forms that are equally near, the one with a point is the plainer.
    return min(fitting, key=lambda form: (misreading(form, decimals, value), "." not in form), default=plain)


def e_format(value: float, width: int, digits: int) -> str:
    """The value in the format Ew.d, such as 0.1500E+07. A number too long for its columns widens them."""
    mantissa, _, exponent = f"{abs(value):.{digits - 1}e}".partition("e")
    sign = "-" if value < 0 else ""
    power = int(exponent) + 1 if value else 0  # Fortran's point stands before the first digit
    text = f"{sign}0.{mantissa.replace('.', '')}E{power:+03d}"
    if len(text) > width:
        text = _without_leading_zero(text)
    return text.rjust(width)


def f_format(value: float, decimals: int) -> str:
    """The value in the format F0.d, such as -.016502."""
    return _without_leading_zero(f"{value:.{decimals}f}")


def _without_leading_zero(text: str) -> str:
    return re.sub(r"^(-?)0(?=\.\d)", r"\1", text)
