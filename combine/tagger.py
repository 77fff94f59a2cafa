"""Lemmas and Universal POS tags from HanTa, the extra `[tagger]`."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from blockseg.errors import InputError
from combine.pipeline import Tagger
from combine.tokens import LONGEST_TOKEN

# For each language, HanTa's model and how its tags begin: CLAWS5, STTS and the tags of the Spoken Dutch Corpus.
_LANGUAGES = {
    "de": (
        "morphmodel_ger.pgz",
        "ADJ: ADJ; ADP: AP PTKVZ; ADV: ADV PROAV PWAV PTKA; AUX: VA VM; CCONJ: KON KOKOM; INTJ: ITJ PTKANT; NOUN: NN; "
        "DET: ART PDAT PIAT PPOSAT PRELAT PWAT; NUM: CARD; PART: PTK; PRON: P; PROPN: NE; PUNCT: $; SCONJ: KOU; "
        "VERB: VV",
    ),
    "en": (
        "morphmodel_en.pgz",
        "ADJ: AJ ORD; ADP: PR AVP; ADV: AV; AUX: VB VM; CCONJ: CJC; DET: AT DT; INTJ: ITJ; NOUN: NN; NUM: CRD; "
        "PART: POS TO XX; PRON: PN DPS EX; PROPN: NP; PUNCT: PU; SCONJ: CJ; VERB: V",
    ),
    "nl": (
        "morphmodel_dutch.pgz",
        "ADJ: ADJ TW(rang; ADP: VZ; ADV: BW; CCONJ: VG(neven; DET: LID; INTJ: TSW; NOUN: N(; NUM: TW; PRON: VNW; "
        "PROPN: N(eigen; PUNCT: LET; SCONJ: VG; VERB: WW",
    ),
}


class Hanta:
    def __init__(self, lang: str) -> None:
        lang = re.split("[-_]", lang)[0]
        if lang not in _LANGUAGES:
            raise InputError(
                f"the tagger knows {', '.join(_LANGUAGES)}, but not '{lang}'; give text with tags, as CoNLL-U"
            )
        try:
            from HanTa import HanoverTagger
        except ImportError:
            raise InputError("the tagger is not installed; run `pip install 'blocknorm[tagger]'`") from None
        model, classes = _LANGUAGES[lang]
        # Given a bare name, HanTa would unpickle a file of that name in the working directory.
        self._tagger = HanoverTagger.HanoverTagger(str(Path(HanoverTagger.__file__).with_name(model)))
        groups = (group.split(": ") for group in classes.split("; "))
        self._classes = {start: name for name, starts in groups for start in starts.split()}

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
