"""What the verbs share: output flags, and TOML cases with their units."""
