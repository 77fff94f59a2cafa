"""BLEU and NIST of sentences whose words are separated by spaces. Letter case is ignored."""

from collections.abc import Sequence
from functools import lru_cache

from sacrebleu.metrics import BLEU

_BLEU = BLEU(lowercase=True, tokenize="none", effective_order=True)
_NIST_ORDER = 5


@lru_cache(maxsize=1 << 15)
def bleu_counts(hypothesis: str, reference: str) -> tuple[int, ...]:
    """The numbers that, summed over sentences, determine BLEU."""
    score = _BLEU.sentence_score(hypothesis, [reference])
    return score.sys_len, score.ref_len, *score.counts, *score.totals


def bleu_from_counts(counts: Sequence[float]) -> float:
    length, reference_length, *ngrams = map(int, counts)
    order = _BLEU.max_ngram_order
    score = BLEU.compute_bleu(ngrams[:order], ngrams[order:], length, reference_length, "exp", effective_order=True)
    return score.score


def nist(hypotheses: Sequence[str], references: Sequence[str]) -> float:
    from nltk.translate.nist_score import corpus_nist

    guesses = [sentence.lower().split() for sentence in hypotheses]
    answers = [[sentence.lower().split()] for sentence in references]
    # nltk divides by the number of n-grams of each order, and by the length of the references.
    order = min(_NIST_ORDER, max(map(len, guesses), default=0))
    return corpus_nist(answers, guesses, order) if order and any(words for [words] in answers) else 0.0
