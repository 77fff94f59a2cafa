"""Rank fusion: the rules Comb1 to Comb6 of Li and Liu (2012), section 3.5.

Scores of different systems do not compare, so only positions count. For `lrg`:

    mt     log, large, lag
    crf    lurgy, lag, large
    fused  large, lag, log, lurgy

Both systems propose `large` (2 + 3) and `lag` (3 + 2), so these come first, and the tie goes to the word that has
the longer subsequence in common with the token. The rest alternate, `mt` first.

The paper names six sets of systems. Here the number of lists that are not empty picks the rule, which gives the
paper's result for those six and extends to any other set:

- One list is returned as it is.
- Two lists: the shared words, then the rest in turn (Comb1, Comb2).
- More: the words shared by most lists first, then each list's top 30, `crf` first (Comb5).
- Beside other lists, `spell` has only its first choice. Beside two or more, that is only a vote: a first choice of
  more than half of all the lists goes to the front (Comb3, Comb4, Comb6).

The paper leaves open a tie that survives the subsequence. It goes to the order of the system that has
precedence in `combine.systems`.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain, zip_longest

from rapidfuzz.distance import LCSseq

from blockseg.candidate import Candidate
from combine.systems import SYSTEMS

_SHARED_DEPTH = 10
_TAIL_DEPTH = 30


def fuse(token: str, lists: Mapping[str, Sequence[Candidate]]) -> list[Candidate]:
    """Make one list from each system's candidates for `token`, best first. A fused score is 1 / rank."""
    present = {name: lists[name] for name in sorted(lists, key=lambda name: SYSTEMS[name].precedence) if lists[name]}
    if len(present) == 1:
        [(name, candidates)] = present.items()
        return [c if c.systems else Candidate(c.word, c.score, (name,), c.review) for c in candidates]
    if "spell" in present:
        present["spell"] = present["spell"][:1]

    reviews: dict[str, dict[str, bool]] = {}
    for name, candidates in present.items():
        for candidate in candidates:
            reviews.setdefault(candidate.word, {}).setdefault(name, candidate.review)
    words = {name: list(dict.fromkeys(c.word for c in candidates)) for name, candidates in present.items()}
    return [
        Candidate(word, 1 / rank, tuple(reviews[word]), all(reviews[word].values()))
        for rank, word in enumerate(dict.fromkeys(_order(token, words)), 1)
    ]


def fuse_others(token: str, lists: Mapping[str, Sequence[Candidate]]) -> list[Candidate]:
    """As `fuse`, for a token that must change: it is first taken out of every list."""
    return fuse(token, {name: [one for one in found if one.word != token] for name, found in lists.items()})


def _order(token: str, lists: dict[str, list[str]]) -> list[str]:
    """The fused order. A word may come again further down."""
    if "spell" in lists and len(lists) > 2:
        votes = Counter(words[0] for words in lists.values())
        elected = [word for word, count in votes.items() if 2 * count > len(lists)]
        return elected + _order(token, {name: words for name, words in lists.items() if name != "spell"})

    shared = _shared(token, list(lists.values()))
    if len(lists) == 2:
        remaining = [[word for word in words if word not in shared] for words in lists.values()]
        return shared + [word for word in chain.from_iterable(zip_longest(*remaining)) if word is not None]
    crf_first = sorted(lists, key=lambda name: name != "crf")
    return shared + [word for name in crf_first for word in lists[name][:_TAIL_DEPTH]]


def _shared(token: str, lists: list[list[str]]) -> list[str]:
    """The words near the top of two or more lists, best first."""
    positions: dict[str, list[int]] = {}
    for words in lists:
        for position, word in enumerate(words[:_SHARED_DEPTH]):
            positions.setdefault(word, []).append(position)

    def merit(word: str) -> tuple[int, int, int]:
        return -len(positions[word]), sum(positions[word]), -LCSseq.similarity(token, word, processor=str.lower)

    return sorted((word for word, found in positions.items() if len(found) > 1), key=merit)
