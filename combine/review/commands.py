"""The commands that follow a review, as the page's Help shows them."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from blockseg.textfile import STANDARD_INPUT, display_name


class NextSteps(NamedTuple):
    decisions_name: str
    """The page saves its decisions under this name."""
    commands: list[str]


def next_steps(inputs: Sequence[Path], model: str) -> NextSteps:
    """Files and model are named as the user named them, so the commands work in the folder where the page was made."""
    stem = Path(display_name(inputs[0])).stem.replace(" ", "-").lstrip("-.")
    decisions = f"{stem}{'-and-others' if len(inputs) > 1 else ''}.decisions.json"
    new_model = "my-next-model" if Path(model).name == "my-model" else "my-model"
    train = shlex.join(["combine", "train", decisions, "--base", _not_an_option(model), "--out", new_model])
    return NextSteps(decisions, [*(_writing(path, decisions) for path in inputs), train])


def _writing(path: Path, decisions: str) -> str:
    """Each file has a command of its own, since documents cannot share an output."""
    if path == STANDARD_INPUT:
        return f"combine --decisions {shlex.quote(decisions)} < TEXT"
    source, output = (_not_an_option(str(one)) for one in (path, path.with_name(f"reviewed-{path.name}")))
    return shlex.join(["combine", source, "--decisions", decisions, "-o", output])


def _not_an_option(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name
