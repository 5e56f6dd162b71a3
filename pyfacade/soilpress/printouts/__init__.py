"""Results laid out as the original programs printed them."""
