"""Pure-Python ports of the legacy programs. They use the standard library alone, and never the extension."""
