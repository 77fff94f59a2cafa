"""Reads a model's `EditPolicy` off its training data."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate

from blockseg.lexicon import Lexicon
from blockseg.spelling import scripts_of, without_accents
from combine.text.casing import CaseExample, CaseRules, Casing, learn_case_rules
from combine.text.examples import Examples
from combine.text.policy import EditPolicy
from combine.text.protection.rules import OPEN
from combine.text.tokenizer import Tokenizer

_NAMES_CHANGE, _UNKNOWN_WORDS_CHANGE = 0.1, 0.5
"""The shares of unknown names, and of all unknown words, that must change for the policy to expect it."""
_FEWEST_CASES = 20
"""For a share to be believed."""
_FEWEST_MERGES, _FEWEST_STRIPPED = 4, 3
_SAMPLED_WORDS, _LEAST_SCRIPT_SHARE = 20_000, 0.02
_SAMPLED_LINES, _MOST_RECASED = 5000, 0.0002
"""The share of the words of standard text that all case rules together may change."""


def learn_policy(
    examples: Examples, whole: Lexicon, folds: Iterable[tuple[Lexicon, Examples]], *, fits_context: bool
) -> EditPolicy:
    """Each fold is held-back data with a lexicon that has not seen it. `fits_context`: the second forest is fitted."""
    names: list[bool] = []
    unknown: list[bool] = []
    cases = []
    for lexicon, held_back in folds:
        casing = Casing(lexicon, {})
        for sentence, answers, written in held_back.sentences:
            for position, (token, answer) in enumerate(zip(sentence.tokens, answers, strict=True)):
                if token.protection != OPEN or not answer:
                    continue
                cases.append(CaseExample(casing, answer, sentence, position, written[position]))
                if token.folded not in lexicon:
                    unknown.append(answer != token.folded)
                    if sentence.has_capitals_of_a_name(position):
                        names.append(answer != token.folded)
    changes = [(token, word) for token, word, _ in examples.pairs() if token != word]
    merges = sum(example.answers.count("") for example in examples.sentences)
    merges_taught = any(" " in pair.token for pair in examples.listed)
    # A borrowed second forest can be trusted with merges only where it has a dictionary to go by, as it had.
    has_dictionary = whole.language.dictionary is not None
    return EditPolicy(
        settled_words="dictionary" if has_dictionary else "none" if fits_context else "lexicon",
        names_stay=not _often(names, _NAMES_CHANGE),
        unknown_words_change=_often(unknown, _UNKNOWN_WORDS_CHANGE),
        merges=merges_taught or (merges >= _FEWEST_MERGES if fits_context else has_dictionary),
        unbroken_text=examples.unbroken,
        strips_accents=sum(without_accents(token) == word != token for token, word in changes) >= _FEWEST_STRIPPED,
        scripts=_scripts(whole, [token for token, _ in changes]),
        case_rules=dict(learn_case_rules(cases)),
    )


def harmless_case_rules(rules: CaseRules, lexicon: Lexicon, lines: Sequence[str]) -> dict[str, tuple[str, float]]:
    """Those that leave standard `lines` alone. Messages suggest, say, that a common word never takes a capital."""
    casing, cut = Casing(lexicon, rules), Tokenizer(lexicon.language).sentences
    if not casing.corrects_case:
        return dict(rules)
    words = [
        (token, sentence, position)
        for line in lines[:: 1 + len(lines) // _SAMPLED_LINES]
        for sentence in cut(line)
        for position, token in enumerate(sentence.tokens)
        if token.protection == OPEN
    ]
    harm = Counter(
        casing.ruling_situation(token.folded, sentence, position)
        for token, sentence, position in words
        if casing.write(token.folded, sentence, position)[0] != token.written
    )
    mildest = sorted(rules, key=harm.__getitem__)
    totals = dict(zip(mildest, accumulate(harm[situation] for situation in mildest), strict=True))
    return {situation: rule for situation, rule in rules.items() if totals[situation] <= _MOST_RECASED * len(words)}


def _scripts(lexicon: Lexicon, changed_tokens: Sequence[str]) -> list[str]:
    """Frequency lists hold a few words of other scripts, which do not count."""
    words = lexicon.commonest(_SAMPLED_WORDS)
    counts = Counter(script for word in words for script in scripts_of(word))
    common = {script for script, count in counts.items() if count >= _LEAST_SCRIPT_SHARE * len(words)}
    return sorted(common | scripts_of("".join(changed_tokens)))


def _often(outcomes: Sequence[bool], share: float) -> bool:
    return len(outcomes) >= _FEWEST_CASES and sum(outcomes) > share * len(outcomes)
