"""The running text, with errors planted in it, that fits the rankers of the built-in English models."""
