"""Users' files, however they were saved, and output that appears whole or not at all."""
