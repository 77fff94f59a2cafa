"""From sentences to edits: the ranker's choices, answers that a system insists on, capitals and types."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from blockseg.candidate import Candidate
from blockseg.spelling import fold
from blockseg.system import System
from combine.casing import Casing
from combine.edit_types import edit_type
from combine.model.opened import Knowledge
from combine.rank import Choice, Ranker
from combine.result import Edit
from combine.tokens import WORD, Sentence, Tokenizer

_BATCH = 256
_ALTERNATIVES = 5
_SETTLED_CONFIDENCE, _REVIEW_BELOW = 0.9, 0.5
_LINE = re.compile(r"[^\n\r\v\f\x1c-\x1e\x85\u2028\u2029]+")

Tagger = Callable[[Sequence[str]], Sequence[str]]
"""Gives each token of a sentence its Universal POS tag."""


class Pipeline:
    def __init__(self, knowledge: Knowledge, ranker: Ranker, threshold: float | None, keep: Iterable[str]) -> None:
        self._ranker = ranker
        self._threshold = threshold or 0.0
        self._casing = Casing(knowledge.lexicon, knowledge.habits.case_rules)
        self._settlers = {name: s for name, s in knowledge.systems.items() if type(s).settle is not System.settle}
        self.tokenizer = Tokenizer(keep, _old_marks() if "historical" in knowledge.systems else "", knowledge.memory)

    def edit_texts(self, texts: Sequence[str], tag: Tagger | None) -> list[list[Edit]]:
        """Offsets count code points."""
        edits: list[list[Edit]] = [[] for _ in texts]
        pending = self._sentences(texts)
        position, previous = 0, None
        while batch := list(islice(pending, _BATCH)):
            sentences = [sentence for _, _, _, sentence in batch]
            classes = [tag([token.written for token in s.tokens]) for s in sentences] if tag else None
            for (number, line, last, sentence), found in zip(
                batch, self.edit_sentences(sentences, classes), strict=True
            ):
                if previous != (number, line):
                    position, previous = line, (number, line)
                if found or not last:
                    position = _place_in_text(texts[number], position, sentence, found, edits[number])
        return edits

    def edit_sentences(
        self, sentences: Sequence[Sentence], classes: Sequence[Sequence[str]] | None
    ) -> list[list[Edit]]:
        """Offsets count tokens."""
        edits = []
        for first in range(0, len(sentences), _BATCH):
            batch = sentences[first : first + _BATCH]
            for number, (sentence, choices) in enumerate(zip(batch, self._ranker.decide(batch), strict=True), first):
                if self._settlers or self._casing.corrects_case:
                    choices = self._completed(sentence, choices, classes[number] if classes else None)
                edits.append([edit for choice in choices if (edit := self._edit(sentence, choice))])
        return edits

    def _sentences(self, texts: Sequence[str]) -> Iterator[tuple[int, int, bool, Sentence]]:
        """The text's number, where the line starts, whether the sentence is the line's last, and the sentence."""
        for number, text in enumerate(texts):
            for line in _LINE.finditer(text):
                held = None
                for sentence in self.tokenizer.sentences(line[0]):
                    if held:
                        yield number, line.start(), False, held
                    held = sentence
                if held:
                    yield number, line.start(), True, held

    def _completed(self, sentence: Sentence, choices: list[Choice], classes: Sequence[str] | None) -> list[Choice]:
        """Adds what systems settle, and each word that stays, since its capitals may need a change."""
        by_place = {place: choice for choice in choices for place in range(choice.start, choice.end)}
        for place, token in enumerate(sentence.tokens):
            chosen = by_place.get(place)
            if token.freedom != WORD or (chosen and chosen.end - chosen.start > 1):
                continue
            by_place.setdefault(place, Choice(place, place + 1, Candidate(token.folded, 0), 1.0))
            for name, system in self._settlers.items():
                if answer := system.settle(
                    token.written, sentence.starts_at(place), classes[place] if classes else None
                ):
                    best = answer._replace(word=fold(answer.word), systems=(name,))
                    by_place[place] = Choice(place, place + 1, best, _SETTLED_CONFIDENCE)
        return [choice for place, choice in sorted(by_place.items()) if place == choice.start]

    def _edit(self, sentence: Sentence, choice: Choice) -> Edit | None:
        start, end, best, confidence, alternatives = choice
        token = sentence.tokens[start]
        replacement, case_confidence = self._casing.write(best.word, sentence, start)
        confidence = round(case_confidence if best.word == token.folded else confidence, 4)
        if replacement == token.written or confidence < self._threshold:
            return None
        others = [word for word in alternatives if word != token.folded][:_ALTERNATIVES]
        written = [replacement, *(self._casing.write(word, sentence, start)[0] for word in others)]
        if "'" in replacement and any("’" in other.written for other in sentence.tokens):
            written = [word.replace("'", "’") for word in written]
        original = " ".join(other.written for other in sentence.tokens[start:end])
        if written[0] == original:
            return None
        kind, review = edit_type(original, replacement), best.review or confidence < _REVIEW_BELOW
        return Edit(start, end, original, written[0], confidence, tuple(written[1:]), best.systems, kind, review)


def _old_marks() -> str:
    """What stands for letters in old print: gap markers, and the tilde for a nasal."""
    from spell.historical.spellings import GAP_MARKERS

    return GAP_MARKERS + "~"


def _place_in_text(text: str, position: int, sentence: Sentence, found: Sequence[Edit], edits: list[Edit]) -> int:
    """Append `found` to `edits` with offsets in `text`, where the sentence starts at or after `position`."""
    starts = []
    for token in sentence.tokens:
        starts.append(position := text.index(token.written, position))
        position += len(token.written)
    for edit in found:
        start = starts[edit.start]
        # Tokens that a tab or several spaces keep apart are not merged.
        if text.startswith(edit.original, start):
            rest = (edit.replacement, edit.confidence, edit.alternatives, edit.systems, edit.type, edit.review)
            edits.append(Edit(start, start + len(edit.original), edit.original, *rest))
    return position
