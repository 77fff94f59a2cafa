"""Print Table 9 of Melero et al., the precision of each word model and of their combinations, for Spanish tweets."""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from blockseg.errors import InputError
from blockseg.languages import profile
from combine.cli.options import comma_separated
from combine.context.models import ContextModels
from combine.formats.lists.pairs import read_corpus
from combine.model.opened import Model
from combine.rank.lm import fit as lm
from combine.rank.lm.ranker import ORDER, Scorer
from combine.rank.rules import Rules
from combine.text.examples import Examples
from combine.training.config import read_config
from combine.training.folds import CrossValidation
from combine.training.recipe import Recipe
from combine.training.stages import build
from combine.training.text_rankers import held_back_text
from combine.training.texts import read_texts
from combine.training.vocabulary import general_entries

# Each row's one term or its settings, and the precision on the paper's own test set.
ROWS: dict[str, tuple[str | lm.Settings, str]] = {
    "Baseline: the fused order": (ORDER, "62.0"),
    "Truecase": ("truecase", "85.0"),
    "Lower case": ("lowercase", "86.6"),
    "Lemma": ("lemma", "69.9"),
    "Part of speech": ("tag", "52.5"),
    "Linear interpolation (EM)": (lm.Settings("em", fused_order=False), "85.5"),
    "Optimization on the task (SPSA)": (lm.Settings("spsa", fused_order=False), "85.9"),
    "EM, with the fused order": (lm.Settings("em"), ""),
    "SPSA, with the fused order (the default)": (lm.Settings("spsa"), ""),
}


def print_table(data: Path, systems: list[str]) -> None:
    training, test = (read_corpus(data / "social" / f"es.{part}.norm") for part in ("train", "dev"))
    texts = read_texts([data / "corpora" / "es.txt.xz", data / "text" / "es.conllu"], "es", None)
    config, general = read_config(None, systems), general_entries("es", [], texts, None)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "model")
        build(Recipe([training], "es", config, general, texts, learn_ranker=False), folder)
        resources, scorer = Model(folder).resources(list(config.systems), None), Scorer(folder, profile("es"))
        examples = Examples.of([training])
        validation = CrossValidation(examples, config, general, resources.lexicon, folder, Path(scratch))
        folds = list(validation.folds(resources.policy, ContextModels(), ()))
        tuning = lm.cases(scorer, held_back_text(folds))
        testing = lm.cases(scorer, [(Rules(resources), Examples.of([test]).sentences)])

    print(f"| Model | Tuning, out of fold ({len(tuning)} tokens) | Test ({len(testing)} tokens) | In the paper |")
    print("|---|--:|--:|--:|")
    for label, (choice, published) in ROWS.items():
        if isinstance(choice, str):
            weights = [float(term == choice) for term in scorer.default_weights()]
        else:
            weights = list(lm.fit(scorer, tuning, examples.sentences, texts, choice).values())
        ours = " | ".join(f"{100 * lm.precision(cases)(np.array(weights)):.1f}" for cases in (tuning, testing))
        print(f"| {label} | {ours} | {published} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds social/, corpora/ and text/")
    parser.add_argument("--systems", type=comma_separated, default="mt,spell", help="default: %(default)s")
    arguments = parser.parse_args()
    try:
        print_table(arguments.data, arguments.systems)
    except InputError as error:
        parser.exit(2, f"{error}\n")
