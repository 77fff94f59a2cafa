"""The words that a model left alone although it does not know them."""

from collections.abc import Iterator, Sequence

from combine.formats.passage import Passage
from combine.normalizer import Normalizer, pipeline_of
from combine.text.protection.rules import OPEN


def unknown_words(normalizer: Normalizer, passages: Sequence[Passage]) -> Iterator[tuple[Passage, int, int]]:
    """Each as its passage, start and end. Links, code, numbers, single letters and kept words are not among them."""
    pipeline = pipeline_of(normalizer)
    is_standard = pipeline.resources.lexicon.is_standard
    standard: set[str] = set()
    content = [passage for passage in passages if not passage.is_filler]
    for number, sentence in pipeline.tokenizer.numbered_sentences([passage.in_context for passage in content]):
        passage = content[number]
        for token, offset in zip(sentence.tokens, sentence.offsets, strict=True):
            word = token.folded
            if word in standard or token.protection != OPEN:
                continue
            if is_standard(word) or is_standard(word.removesuffix("'s")) or sum(map(str.isalpha, word)) < 2:
                standard.add(word)
                continue
            start = offset - len(passage.before)
            end = start + len(token.written)
            if 0 <= start < len(passage.text) and not any(one.start < end and start < one.end for one in passage.edits):
                yield passage, start, end
