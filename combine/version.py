"""The version of the installed package."""


def installed_version() -> str | None:
    """None in a checkout that is not installed."""
    from importlib.metadata import PackageNotFoundError, version  # slow to import, and seldom needed

    try:
        return version("blocknorm")
    except PackageNotFoundError:
        return None
