"""Brings the manifest of an older format up to date, in memory. A saved model is never written to.

An older model's own tables are not used: they are derived again from its source files, into the cache. So a new
format may change any table freely, and needs a step here only for the manifest.
"""

from collections.abc import Callable
from typing import Any

Content = dict[str, Any]


def _from_format_1(content: Content) -> Content:
    """It had no hash for each file, and called the policy `habits`."""
    rest = {key: value for key, value in content.items() if key != "habits"}
    return {**rest, "policy": content["habits"], "hashes": {}}


_STEPS: dict[int, Callable[[Content], Content]] = {1: _from_format_1}
FORMAT = max(_STEPS) + 1


def migrated(content: Content, version: int) -> Content:
    for older in range(version, FORMAT):
        content = _STEPS[older](content)
    return content
