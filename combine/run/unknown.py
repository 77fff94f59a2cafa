"""The words that a model left alone although it does not know them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy

from combine.formats.passage import Passage
from combine.normalizer import Normalizer, pipeline_of
from combine.result import Edit
from combine.text.protection.rules import OPEN


def unknown_words(normalizer: Normalizer, passages: Sequence[Passage]) -> Iterator[tuple[Passage, int, int]]:
    """Each as its passage, start and end. Links, code, numbers, single letters and kept words are not among them."""
    pipeline = pipeline_of(normalizer)
    is_standard = pipeline.resources.lexicon.is_standard
    content = [passage for passage in passages if not passage.is_filler]
    known: set[str] = set()
    found: dict[int, list[Edit]] = defaultdict(list)
    for number, sentence in pipeline.tokenizer.numbered_sentences([passage.in_context for passage in content]):
        for token, start in zip(sentence.tokens, sentence.offsets, strict=True):
            word, written = token.folded, token.written
            if word in known or token.protection != OPEN:
                continue
            if is_standard(word) or is_standard(word.removesuffix("'s")) or sum(map(str.isalpha, word)) < 2:
                known.add(word)
            else:
                found[number].append(Edit(start, start + len(written), written, written, 1.0, (), (), ""))
    for number, words in found.items():
        # As edits that change nothing, the words find their places in the text without its context.
        passage, marked = content[number], copy(content[number])
        marked.take_edits(words)
        edited = {offset for edit in passage.edits for offset in range(edit.start, edit.end)}
        yield from (
            (passage, one.start, one.end) for one in marked.edits if edited.isdisjoint(range(one.start, one.end))
        )
