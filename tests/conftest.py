import os
from pathlib import Path

import pytest

SLOWEST_FILES = (
    "combine/training/test_training.py",
    "combine/review/test_slips.py",
    "combine/review/test_browser.py",
    "test_results.py",
    "scripts/test_build.py",
    "combine/test_early_modern_english.py",
    "combine/cli/test_normalize.py",
    "combine/training/test_with_text.py",
    "smt/moses/test_scripts.py",
    "combine/model/test_damage.py",
    "combine/run/test_cluster.py",
)


def pytest_collection_modifyitems(items):
    """The slowest files go first, so that no worker is still busy with one when the others have finished."""
    places = {Path(__file__).parent / name: place for place, name in enumerate(SLOWEST_FILES)}
    items.sort(key=lambda item: places.get(item.path, len(places)))


@pytest.fixture(scope="session")
def shared_data():
    name = os.environ.get("BLOCKNORM_DATA", "")
    if not name or not Path(name).is_dir():
        pytest.skip("needs the public data; set BLOCKNORM_DATA to its folder")
    return Path(name).resolve()
