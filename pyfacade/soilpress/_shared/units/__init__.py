"""The dimensions of quantities, and the names and sizes of units."""
