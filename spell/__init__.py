"""The dictionary systems: spell, gestalt, rewrite and historical."""
