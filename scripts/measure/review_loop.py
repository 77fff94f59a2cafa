"""Measure what a review teaches, with a gold file as the reviewer.

    python scripts/measure/review_loop.py GOLD.norm [--model en-historical] [--types 200] [--unknown 0]

The first half of the sentences is reviewed: each occurrence of the least certain word types, as the page lists them,
gets the gold answer. The model is trained on those decisions, and scored before and after on the second half. The
trained model is thrown away.
"""

import argparse
import tempfile
from collections import Counter
from collections.abc import Container, Iterator
from itertools import accumulate
from pathlib import Path

import numpy as np

from blockseg.languages import profile
from combine import Normalizer
from combine.evaluation.measures import RESAMPLES, SEED
from combine.formats.lists.pairs import read_corpus
from combine.model.opened import Model
from combine.result import standard_forms
from combine.review.decisions import Decision, Decisions, ReviewedFile, Verdict
from combine.review.proofs import Proof, make_proof
from combine.review.teaching import training_corpora
from combine.review.word_types import word_types
from combine.run.routing import Formats
from combine.text.corpus import Labelled
from combine.training import train

Sentences = list[list[Labelled]]


def gold_decisions(proof: Proof, sentences: Sentences, reviewed: Container[str], lang: str) -> Iterator[Decision]:
    fold = profile(lang).fold
    for number, (passage, sentence) in enumerate(zip(proof.passages, sentences, strict=True)):
        starts = accumulate((len(token) + 1 for token, _ in sentence), initial=0)
        answers = {start: token.answers[0] for start, token in zip(starts, sentence, strict=False)}
        for start, end, edit, _ in passage.occurrences:
            old = passage.text[start:end]
            new = edit.replacement if edit else old
            right = " ".join(answers[offset] for offset in range(start, end) if answers.get(offset))
            if fold(old) not in reviewed or not right:
                verdict = Verdict.UNREVIEWED
            elif fold(right) == fold(new):
                verdict = Verdict.ACCEPTED if edit else Verdict.KEPT
            elif fold(right) == fold(old):
                verdict = Verdict.REJECTED
            else:
                verdict, new = Verdict.CORRECTED, right
            if edit or verdict != Verdict.UNREVIEWED:
                yield Decision(number, start, old, new, verdict)


def are_wrong(normalizer: Normalizer, sentences: Sentences) -> np.ndarray:
    """For each token. Letter case is ignored, as in `combine evaluate`."""
    tokens = [[token for token, _ in sentence] for sentence in sentences]
    edited = zip(tokens, normalizer.edit_tokens(tokens), strict=True)
    forms = [form for written, edits in edited for form in standard_forms(written, edits)]
    answers = [token.answers[0] for sentence in sentences for token in sentence]
    return np.array([form.lower() != answer.lower() for form, answer in zip(forms, answers, strict=True)])


def report(before: np.ndarray, after: np.ndarray, sentences: Sentences) -> None:
    needed = np.array([token.lower() != answers[0].lower() for sentence in sentences for token, answers in sentence])
    for label, wrong in (("before", before), ("after", after)):
        print(f"{label}: {wrong.sum()} of {len(wrong):,} tokens wrong,", end=" ")
        print(f"error reduction {100 * (1 - wrong.sum() / needed.sum()):.2f}")
    # Both models are scored on the same resamples of the sentences.
    firsts = np.cumsum([0, *map(len, sentences[:-1])])
    gained, needs = (np.add.reduceat(counts, firsts) for counts in (before.astype(int) - after, needed.astype(int)))
    draws = np.random.default_rng(SEED).integers(len(sentences), size=(RESAMPLES, len(sentences)))
    low, high = np.percentile(100 * gained[draws].sum(axis=1) / needs[draws].sum(axis=1), [2.5, 97.5])
    print(f"gain: {100 * gained.sum() / needs.sum():.2f} (95% interval {low:.2f} to {high:.2f});", end=" ")
    print(f"{(before & ~after).sum()} tokens mended, {(after & ~before).sum()} broken")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("gold", type=Path)
    parser.add_argument("--model", default="en-historical")
    parser.add_argument("--types", type=int, default=200, help="how many of the least certain word types to review")
    parser.add_argument("--unknown", type=int, default=0, help="and how many of the unknown words that were left alone")
    args = parser.parse_args()
    sentences = read_corpus(args.gold).sentences
    first, second = sentences[: len(sentences) // 2], sentences[len(sentences) // 2 :]
    if not first:
        parser.error(f"{args.gold} has no halves; give running text with a blank line between sentences")
    normalizer = Normalizer.load(args.model)
    with tempfile.TemporaryDirectory() as scratch:
        text, taught = Path(scratch, "first.norm"), Path(scratch, "model")
        text.write_text("\n".join("".join(f"{token}\n" for token, _ in sentence) for sentence in first), "utf-8")
        proof = make_proof(normalizer, Formats(lang=normalizer.lang).reader(text))
        types = word_types(normalizer, [proof])
        edited, unknown = [one for one in types if one.edits], [one for one in types if one.is_unknown]
        reviewed = {one.folded for one in edited[: args.types] + unknown[: args.unknown]}
        decisions = list(gold_decisions(proof, first, reviewed, normalizer.lang))
        verdicts = Counter(decision.verdict for decision in decisions)
        print(f"reviewed {len(reviewed)} word types; {len(edited):,} are edited, and {len(unknown)} unknown")
        print("verdicts:", ", ".join(f"{verdicts[verdict]:,} {verdict}" for verdict in Verdict))
        file = ReviewedFile(proof.name, "", [passage.text for passage in proof.passages], decisions)
        saved = Decisions("gold", normalizer.signature, normalizer.lang, {}, [file])
        train(training_corpora([saved], Model(args.model)), taught, base=args.model)
        models = normalizer, Normalizer.load(taught)
        print("wrong in the reviewed half:", " and then ".join(str(are_wrong(model, first).sum()) for model in models))
        report(are_wrong(models[0], second), are_wrong(models[1], second), second)


if __name__ == "__main__":
    main()
