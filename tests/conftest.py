import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared_data():
    name = os.environ.get("BLOCKNORM_DATA", "")
    if not name or not Path(name).is_dir():
        pytest.skip("needs the public data; set BLOCKNORM_DATA to its folder")
    return Path(name).resolve()
