"""What results have in common, and what they record of their run."""
