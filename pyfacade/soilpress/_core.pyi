# The compiled module. Its signatures are in fortran/*/*.pyf.
from typing import Any

def __getattr__(name: str) -> Any: ...
