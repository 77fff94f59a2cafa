"""Notices a word that a run changes again and again, though no list says so. It may well be a term."""

from collections import Counter
from collections.abc import Iterable

from blockseg.progress import log
from combine.formats.passage import Passage

MANY_TIMES = 10
_MOST_COUNTED = 20_000
_LISTS = frozenset({"memory", "replace"})

Repeats = Counter[tuple[str, str]]
"""How often each word became each other, both in lower case."""


def unlisted_changes(passages: Iterable[Passage]) -> Repeats:
    edits = (edit for passage in passages for edit in passage.edits if _LISTS.isdisjoint(edit.systems))
    pairs = ((edit.original.lower(), edit.replacement.lower()) for edit in edits)
    return Counter(pair for pair in pairs if pair[0] != pair[1] and " " not in pair[0])


def add_repeats(total: Repeats, more: Repeats) -> None:
    """The rarest are forgotten when there are too many."""
    total.update(more)
    if len(total) > _MOST_COUNTED:
        for pair, _ in total.most_common()[_MOST_COUNTED // 2 :]:
            del total[pair]


def note_repeats(repeats: Repeats) -> None:
    """One note, on the commonest."""
    frequent = sorted((-times, *pair) for pair, times in repeats.items() if times >= MANY_TIMES)
    if not frequent:
        return
    (times, word, replacement), others = frequent[0], len(frequent) - 1
    also = f", and {others:,} more changed {MANY_TIMES} times or more" if others else ""
    log.info(
        "'%s' became '%s' %s times%s. Each line was judged alone: --adapt weighs the whole text, "
        "and --keep FILE spares your terms",
        *(word, replacement, f"{-times:,}", also),
    )
