"""What the user states, and its layout in the ground."""
