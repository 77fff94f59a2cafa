import tomllib
from pathlib import Path

import pytest

from blockseg.errors import InputError
from blockseg.settings import read_settings
from smt import mt, twostep

CONFIGS = Path(__file__).parents[2] / "moses_configs"


@pytest.mark.parametrize("path", sorted(CONFIGS.glob("*.toml")), ids=lambda path: path.stem)
def test_a_shipped_config_is_valid_and_as_its_name_says(path):
    config = tomllib.loads(path.read_text(encoding="utf-8"))
    for name, module in (("mt", mt), ("twostep", twostep)):
        if name in config["systems"]:
            settings = read_settings(module.Settings, config[name], path.name)
            assert (settings.engine == "builtin") == path.stem.startswith("builtin")
    assert (config["mt"]["units"] == "characters") == ("char" in path.stem)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"reordering": "wbe-msd-bidirectional-fe-allff"}, 'only swaps neighbours.*engine = "moses"'),
        ({"reordering": "distance"}, "only swaps neighbours"),
        ({"engine": "moses", "reordering": "msd; ls"}, "choose none, swap, distance or"),
        ({"engine": "giza"}, "choose from builtin, moses"),
        ({"lm_order": 10}, "choose from 2 to 6"),
        ({"mert_iterations": 3}, 'needs engine = "moses"'),
        ({"engine": "moses", "mert_iterations": 3, "tune": False}, "tune = true"),
        ({"dictionary_words": 0}, "choose from 1 to"),
    ],
)
def test_a_bad_setting_is_refused(table, message):
    with pytest.raises(InputError, match=f"^my.toml: .*{message}"):
        read_settings(twostep.Settings, table, "my.toml")
