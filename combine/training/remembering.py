"""Turns training examples into the entries of a model's memory."""

from collections import Counter
from collections.abc import Sequence

from blockseg.lexicon import Lexicon
from combine.text.examples import Examples
from combine.text.memory import HINT, NOT_LISTED, MemoryEntry


def memory_entries(examples: Examples, lexicon: Lexicon, *, lists_teach: bool) -> list[MemoryEntry]:
    """With `lists_teach`, a listed token that is no standard word is always corrected.

    So is a mark that running text always changes in the same way.
    """
    counts = Counter((token, answer) for token, answer, _ in examples.labels())
    hinted = {hint.token for hint in examples.hints}
    for example in examples.sentences:
        tokens = example.sentence.tokens
        for start in range(len(tokens) - 1):
            both, answer = f"{tokens[start].folded} {tokens[start + 1].folded}", example.answer(start, start + 2)
            if answer != both or both in hinted or both.replace(" ", "") in lexicon:
                counts[both, answer] += 1
    ranks, answers = {}, Counter[str]()
    for token, answer, _ in sorted(examples.listed, key=lambda pair: -pair.times):
        ranks[token, answer] = answers[token]
        answers[token] += 1

    forms = Counter(token for token, _ in counts)

    def taught(token: str, answer: str) -> bool:
        # No spelling vouches for a change such as `&` to `et`, so a forest would need many examples to trust it.
        if token != answer and not any(map(str.isalnum, token)) and forms[token] == 1 and counts[token, answer]:
            return lists_teach
        may_stay = counts[token, token] or (token, token) in ranks or lexicon.is_standard(token)
        protected = token == answer and answers[token] == 1
        return lists_teach and (token, answer) in ranks and (protected or not may_stay)

    every_rank = {(token, answer): HINT for token, answer, _ in examples.hints} | ranks
    return [
        MemoryEntry(*pair, counts[pair], every_rank.get(pair, NOT_LISTED), taught(*pair))
        for pair in {**counts, **every_rank}
    ]


def added_to(old: Sequence[MemoryEntry], examples: Examples, lexicon: Lexicon) -> list[MemoryEntry]:
    """For `--base`. The user's word is final on listed tokens, and on non-words that their text always corrects."""
    new = memory_entries(examples, lexicon, lists_teach=False)
    kept = {entry.token for entry in new if entry.standard == entry.token and entry.times}
    final = {
        entry.token
        for entry in new
        if entry.list_rank != NOT_LISTED or (entry.token not in kept and not lexicon.is_standard(entry.token))
    }
    answers = Counter(entry.token for entry in new if entry.times)
    seen = {(entry.token, entry.standard) for entry in new if entry.times}
    merged = {}
    for entry in old:
        pair = entry.token, entry.standard
        if entry.token not in final:
            # What the base always does is left to the context once the new text does otherwise.
            is_contradicted = answers[entry.token] > (pair in seen)
            merged[pair] = entry._replace(taught=entry.taught and not is_contradicted)
    for entry in new:
        pair = entry.token, entry.standard
        before = merged.get(pair, entry._replace(times=0))
        merged[pair] = before._replace(times=before.times + entry.times, taught=before.taught or entry.token in final)
    return list(merged.values())
