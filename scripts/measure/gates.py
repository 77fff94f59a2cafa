"""Print, for each gate of a model, the time that it saves and what it does to the edits on the dev files.

    python scripts/measure/gates.py DATA [--model en]

Each gate is opened in turn, with the others as the model has them. "Lost" edits are right ones that only the open gate
allows, and "spared" ones are wrong. Time is that of the processor, for all the files, as the least of the rounds.
"""

import argparse
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

sys.path.append(str(Path(__file__).parents[1] / "models"))

from parts.base import Row, Setup, Table
from parts.builtin import CLEAN, LABELLED, standard_lines

from combine.formats.lists.pairs import read_corpus
from combine.model.opened import Model
from combine.pipeline import Options, Pipeline
from combine.rank.gates import GATES
from combine.rank.learned import score
from combine.result import standard_forms
from combine.text.policy import EditPolicy

ROUNDS = 3
OPENED: dict[str, tuple[str, Any]] = {
    "name_parts": ("name_parts_stay", False),
    "triage": ("filter.triage", False),
    "screening": ("filter.screening", False),
    "draft": ("filter.draft", None),
    "no_candidates": ("strips_accents", True),
    "never_written": ("never_written", []),
    "least_for_numbers": ("least_for_numbers", 0.0),
    "least_for_words": ("least_for_words", 0.0),
}
"""The setting and the value that open each gate. The others only stop what no forest was fitted to judge."""


class Outcome(NamedTuple):
    right: set[tuple[int, int, str]]
    wrong: set[tuple[int, int, str]]
    in_clean_text: int
    seconds: float


def opened(policy: EditPolicy, setting: str, value: Any) -> EditPolicy:
    group, _, name = setting.rpartition(".")
    return replace(policy, **({group: replace(getattr(policy, group), **{name: value})} if group else {name: value}))


def measure(model: Model, policy: EditPolicy, gold: Sequence[Sequence[tuple[str, str]]], clean: list[str]) -> Outcome:
    systems = tuple(model.manifest.default_systems)
    resources = replace(model.resources(systems, None), policy=policy)
    pipeline = Pipeline(resources, score.load(model.folder, model.tables(systems), resources), Options(systems))
    sentences = [[token for token, _ in sentence] for sentence in gold]
    started = time.process_time()
    edits, in_clean_text = pipeline.edit_tokens(sentences, None, listed=False), pipeline.edit_texts(clean)
    outcome = Outcome(set(), set(), sum(map(len, in_clean_text)), time.process_time() - started)
    for number, (tokens, found) in enumerate(zip(sentences, edits, strict=True)):
        forms = standard_forms(tokens, found)
        for edit in found:
            is_right = forms[edit.start].lower() == gold[number][edit.start][1].lower()
            (outcome.right if is_right else outcome.wrong).add((number, edit.start, edit.replacement))
    return outcome


def rows(setup: Setup, name: str = "en", rounds: int = ROUNDS, folder: str | None = None) -> Iterator[Row]:
    model = Model(folder or name)
    policy = model.manifest.policy
    corpora = [read_corpus(setup.data / file) for file in LABELLED[name] if file.endswith(".norm")]
    gold = [[(token, answers[0]) for token, answers in one] for corpus in corpora for one in corpus.sentences]
    clean = [line for file in CLEAN[name] for line in standard_lines(setup, file)]
    policies = {"": policy} | {
        gate: opened(policy, setting, value)
        for gate, (setting, value) in OPENED.items()
        if attrgetter(setting)(policy) != value
    }
    runs = [{gate: measure(model, one, gold, clean) for gate, one in policies.items()} for _ in range(rounds)]
    outcomes = {gate: min((run[gate] for run in runs), key=attrgetter("seconds")) for gate in policies}
    usual = outcomes.pop("")
    for gate, without in outcomes.items():
        cells = [
            f"{1 - usual.seconds / without.seconds:.0%}",
            len(without.right) - len(usual.right),
            len(without.wrong) - len(usual.wrong),
            without.in_clean_text - usual.in_clean_text,
        ]
        yield [f"`{gate}`", GATES[gate].step, *map(str, cells)]
    yield ["all edits made", "", "", f"{len(usual.right):,}", f"{len(usual.wrong):,}", str(usual.in_clean_text)]


TABLE = Table(
    "gates",
    ["gate", "step"],
    ["time saved", "right edits lost", "wrong edits spared", "edits spared in standard text"],
    {"gates": rows},
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--model", choices=LABELLED, default="en")
    parser.add_argument("--folder", help="a trial build of that model")
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    args = parser.parse_args()
    print(*TABLE.markdown(rows(Setup(args.data, Path()), args.model, args.rounds, args.folder)), sep="\n")


if __name__ == "__main__":
    main()
