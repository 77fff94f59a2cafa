"""Print what each system of a model adds to `--rank learned`, and what it costs.

    python scripts/measure/system_gains.py MODEL GOLD...

Each system is scored alone, and added to or taken from the model's default set. The time is that of the first file.
"""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path

from combine import Normalizer
from combine.evaluation.rows import score_normalizer
from combine.formats.lists.pairs import read_corpus
from combine.model.opened import Model
from combine.text.corpus import Corpus


def sets_to_compare(model: str) -> Iterator[list[str]]:
    manifest = Model(model).manifest
    usual = manifest.default_systems
    yield usual
    yield from ([other for other in usual if other != name] for name in usual if len(usual) > 2)
    yield from ([*usual, name] for name in manifest.systems if name not in usual)
    yield from ([name] for name in manifest.systems if [name] != usual)


def tokens_a_second(normalizer: Normalizer, corpus: Corpus) -> float:
    sentences = [[token for token, _ in sentence] for sentence in corpus.sentences]
    normalizer.normalize("wrm up")
    start = time.process_time()
    normalizer.edit_tokens(sentences, listed=not corpus.has_breaks)
    return len(corpus.tokens) / (time.process_time() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model")
    parser.add_argument("gold", type=Path, nargs="+")
    args = parser.parse_args()
    corpora = [read_corpus(path) for path in args.gold]
    measures = ["top1" if corpus.is_pair_list else "err" for corpus in corpora]
    titles = [f"{path.name} {measure}" for path, measure in zip(args.gold, measures, strict=True)]
    print("| systems |", " | ".join(titles), "| tokens/s |\n|---|" + "--:|" * (len(titles) + 1))
    for systems in sets_to_compare(args.model):
        normalizer = Normalizer.load(args.model, systems=systems)
        speed = tokens_a_second(normalizer, corpora[0])
        scores = [score_normalizer("", normalizer, c).measures[name] for c, name in zip(corpora, measures, strict=True)]
        print(
            f"| `{','.join(systems)}` |",
            *(f"{score:.1f} |" for score in scores),
            f"{round(speed, -2):,.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
