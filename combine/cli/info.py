"""`combine info`: what a model holds, which settings apply, and where the cache and Moses are."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from combine.cli import normalize
from combine.cli.flags import adopt
from combine.cli.sections import print_sections
from combine.cli.settings import FILE_NAME, Policy, keys_of
from combine.model.cache import cache_folder
from combine.model.opened import Model, builtin_names
from combine.rank import RANKERS
from combine.run.finding import Exclusion
from combine.systems import SYSTEMS
from smt.moses.installation import describe


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--model", default="en", metavar="NAME|DIR", help="a built-in or trained model (default: en)")
    of_normalizing = ArgumentParser()
    normalize.add_arguments(of_normalizing)
    adopt(parser, keys_of(of_normalizing).values(), "the options of `combine`, to see what would apply")


def run(args: Namespace) -> None:
    model = Model(args.model)
    manifest = model.manifest

    def state(name: str) -> str:
        if name in manifest.default_systems:
            return "default"
        return "available" if name in manifest.systems else "not trained"

    sections = {
        "model": [f"{model.folder} (format {manifest.blocknorm_format}, checksum {manifest.checksum})"],
        "language": [manifest.lang],
        "trained on": [
            f"{source['file']}: {source['tokens']:,} tokens, {source['use']}" for source in manifest.trained_on
        ],
        "systems": [f"{name:<11}{state(name):<13}{entry.summary}" for name, entry in SYSTEMS.items()],
        "settings": [
            f"{name}: " + ", ".join(f"{key}={value}" for key, value in settings.items())
            for name, settings in manifest.settings.items()
            if settings
        ],
        "rankers": [", ".join(RANKERS) + " (lm and fuzzy draw on the --text of training)"],
        "built in": [", ".join(builtin_names())],
        "options": list(_options(args.policy)),
        "cache": [str(cache_folder())],
        "moses": [describe()],
    }
    print_sections(sections.items())


def _options(policy: Policy) -> Iterator[str]:
    """Each as the settings file would have it, with its origin."""
    yield f"read from {policy.file}" if policy.file else f"no {FILE_NAME} is read"
    for key, value, is_from_file, is_from_flag in policy.settings:
        origins = [policy.file.name] if policy.file and is_from_file else []
        yield f"{key} = {_shown(value)}  # {' and '.join(origins + ['command line'] * is_from_flag)}"
    yield "all others have their defaults" if policy.settings else "all have their defaults"


def _shown(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{_shown(key)} = {_shown(one)}' for key, one in value.items())}}}"
    return json.dumps(value.pattern if isinstance(value, Exclusion) else value, ensure_ascii=False, default=str)
