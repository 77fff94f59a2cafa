"""`combine info`: what a model holds, and where the cache and Moses are."""

from argparse import ArgumentParser, Namespace

from combine.cli.sections import print_sections
from combine.model.cache import cache_folder
from combine.model.opened import Model, builtin_names
from combine.rank import RANKERS
from combine.systems import SYSTEMS
from smt.moses.installation import describe


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--model", default="en", metavar="NAME|DIR", help="a built-in or trained model (default: en)")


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
        "cache": [str(cache_folder())],
        "moses": [describe()],
    }
    print_sections(sections.items())
