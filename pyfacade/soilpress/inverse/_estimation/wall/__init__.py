"""A wall or pile as such a structure."""
