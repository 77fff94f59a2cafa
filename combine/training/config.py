"""Reads a config file: `systems = [...]`, and a table of settings for each system or ranker that needs one."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from blockseg.errors import InputError
from blockseg.settings import read_settings
from blockseg.textfile import read_lines
from combine.context.network.fit import Settings as NetworkSettings
from combine.rank.lm.fit import Settings as LmSettings
from combine.systems import SYSTEMS, known_systems, system_module

DEFAULT_SYSTEMS = ("mt", "crf", "spell")


@dataclass(frozen=True)
class Config:
    systems: dict[str, Any]
    """The `Settings` of each system to train."""
    folder: Path
    lm: LmSettings
    network: NetworkSettings


def read_config(path: Path | None, systems: Sequence[str] | None) -> Config:
    """`systems`, from the command line, wins over the file's list."""
    try:
        content = tomllib.loads("\n".join(read_lines(path))) if path else {}
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}; see moses_configs/ for examples") from None
    listed = content.pop("systems", DEFAULT_SYSTEMS)
    if not isinstance(listed, list | tuple) or not all(isinstance(name, str) for name in listed):
        raise InputError(f'{path}: \'systems\' is {listed!r}; give a list like ["mt", "crf"]')
    tables = (*SYSTEMS, "lm", "network")
    for name, table in content.items():
        if name not in tables or not isinstance(table, dict):
            raise InputError(f"{path}: '{name}' is no table of settings; write [NAME] for one of {', '.join(tables)}")
    return configure(known_systems(listed if systems is None else systems), content, path)


def configure(systems: Sequence[str], tables: dict[str, Any], path: Path | None) -> Config:
    settings = {
        name: read_settings(system_module(name).Settings, tables.get(name, {}), f"{path}: [{name}]")
        for name in dict.fromkeys([*systems, *tables])
        if name in SYSTEMS
    }
    lm = read_settings(LmSettings, tables.get("lm", {}), f"{path}: [lm]")
    network = read_settings(NetworkSettings, tables.get("network", {}), f"{path}: [network]")
    for name in systems:
        settings[name].require_tools()
    return Config({name: settings[name] for name in systems}, path.parent if path else Path(), lm, network)
