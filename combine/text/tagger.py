"""Lemmas and Universal POS tags from HanTa, the extra `[tagger]`."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

from blockseg.errors import InputError
from blockseg.languages import PROFILES, profile
from combine.text.protection.patterns import LONGEST_TOKEN

Tagger = Callable[[Sequence[str]], Sequence[str]]
"""Gives each token of a sentence its Universal POS tag."""


class Hanta:
    def __init__(self, lang: str) -> None:
        model = profile(lang).tagger
        if model is None:
            known = ", ".join(code for code, language in PROFILES.items() if language.tagger)
            raise InputError(f"the tagger knows {known}, but not '{lang}'; give text with tags, as CoNLL-U")
        try:
            from HanTa import HanoverTagger
        except ImportError:
            raise InputError("the tagger is not installed; run `pip install 'blocknorm[tagger]'`") from None
        # Given a bare name, HanTa would unpickle a file of that name in the working directory.
        self._tagger = HanoverTagger.HanoverTagger(str(Path(HanoverTagger.__file__).with_name(model.file)))
        self._classes = {start: name for name, starts in model.tags.items() for start in starts.split()}

    def word_classes(self, tokens: Sequence[str]) -> list[str]:
        tags = self._tagger.tag_sent([token[:LONGEST_TOKEN] or "-" for token in tokens], taglevel=0)
        return list(map(self._universal, tags))

    def reading(self, word: str) -> tuple[str, str]:
        """The likeliest lemma and tag of a word out of context."""
        lemma, tag = self._tagger.analyze(word[:LONGEST_TOKEN])
        return lemma, self._universal(tag)

    def _universal(self, tag: str) -> str:
        return next(filter(None, (self._classes.get(tag[:end]) for end in range(len(tag), 0, -1))), "X")


@cache
def word_class_tagger(lang: str) -> Tagger:
    return Hanta(lang).word_classes
