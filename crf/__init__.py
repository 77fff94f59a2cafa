"""The block CRF and its reverse look-up table. Nothing here is public; use `combine`."""
