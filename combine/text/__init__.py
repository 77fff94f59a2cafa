"""Text as the rankers see it: tokens with offsets, what is protected, capitals, and labelled text."""
