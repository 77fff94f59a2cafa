"""Translation of tokens into words. Nothing here is public; use `combine`."""
