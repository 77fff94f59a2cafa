"""A model directory, and what is opened from it."""
