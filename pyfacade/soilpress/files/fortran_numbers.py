"""Numbers as Fortran reads and writes them."""

import re

_REAL = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[ED]([+-]?\d{1,4})|([+-]\d{1,4}))?", re.ASCII | re.IGNORECASE)


def read_real(text: str, decimals: int = 0) -> float | None:
    """The value of `1.5E6`, `1.5D6`, `1.5+06` and the like, or None. Without a point, `decimals` are implied."""
    if not (match := _REAL.fullmatch(text)):
        return None
    digits, exponent = match[1], int(match[2] or match[3] or 0)
    return float(f"{digits}e{exponent - (0 if '.' in digits else decimals)}")
