"""The system `twostep`: letters to phones, and phones to words (Li and Liu 2012, 3.3).

The first step hears `rit` as `rīt`, `rit`, `rīd` and so on. List 1 has the words that the dictionary pronounces so:
`right`, `write`, `writ`. For List 2 a second translator spells the likeliest sounds, whether or not they are a word's.

The paper moves candidates of List 2 up by their position in List 1, and orders those that then tie by their longest
common subsequence with the token. It gives only two of its rules. Here there is one: a word takes the better of its two
positions. A score is 1 / position.
"""

import dataclasses
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from rapidfuzz.distance import LCSseq

from blockseg.candidate import Candidate
from blockseg.errors import InputError
from blockseg.lexicon import Lexicon
from blockseg.settings import require
from blockseg.system import Pair, System, SystemFiles, TrainingTask
from blockseg.tables import Tables
from smt import settings as translator_settings
from smt.phones import Sounds, pronounce
from smt.translator import (
    Split,
    derive_translator,
    open_translator,
    saved_settings,
    shortened,
    train_translator,
    translation_pairs,
)
from smt.vocabulary import Pairs, Scored, Vocabulary, best_first

_TO_PHONES, _TO_WORDS = "to-phones", "to-words"
_SOUNDS_PER_TOKEN = 5
"""Pronunciations that the second step spells."""
_SPELLINGS_PER_SOUND = 10
"""Spellings that it gives for each."""
_MOSES_NBEST = 2 * _SPELLINGS_PER_SOUND
"""Moses' list is longer, since the dictionary then filters it."""
_PROPOSED_BY = ("twostep",)


@dataclass(frozen=True)
class Settings(translator_settings.Settings):
    units: str = "characters"
    dictionary_words: int = 10_000
    """The second step learns from this many of the commonest words."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self, dictionary_words=range(1, 1_000_001))


def train(task: TrainingTask, folder: Path) -> None:
    lexicon, tuning, split = task.lexicon, task.tuning, None
    if not lexicon.language.pronunciations():
        raise InputError(f"twostep needs a pronouncing dictionary and '{lexicon.lang}' has none; choose other systems")
    fields = dataclasses.asdict(task.settings)
    words = lexicon.commonest(fields.pop("dictionary_words"))
    settings = translator_settings.Settings(**fields)
    with tempfile.TemporaryDirectory() as name:
        sounds = Sounds.build(lexicon, Tables(Path(name)))
        if tuning and not task.tuned:
            split = Split(
                _phone_pairs(tuning.pairs, lexicon),
                _phone_pairs(tuning.held_back, lexicon),
                sounds.vocabulary(tuning.lexicon),
            )
        pairs, tuned = _phone_pairs(task.pairs, lexicon), task.tuned and task.tuned / _TO_PHONES
        train_translator(pairs, sounds.vocabulary(lexicon), settings, folder / _TO_PHONES, split=split, tuned=tuned)
    # Exact pronunciations are not what the first step delivers, so there is nothing to tune on.
    settings = dataclasses.replace(settings, reordering="none", mert_iterations=0, nbest=_MOSES_NBEST)
    entries = [(sound, word) for word in words if (sound := pronounce(lexicon, word))]
    train_translator(entries, Vocabulary.of(lexicon, settings.units), settings, folder / _TO_WORDS)


def _phone_pairs(pairs: Sequence[Pair], lexicon: Lexicon) -> Pairs:
    spoken = ((token, pronounce(lexicon, word)) for token, word in translation_pairs(pairs))
    return [(token, sound) for token, sound in dict.fromkeys(spoken) if sound]


def derive(files: SystemFiles) -> None:
    sounds = Sounds.build(files.lexicon, files.tables)
    for step, vocabulary in _vocabularies(files, sounds).items():
        derive_translator(files.folder / step, vocabulary, files.tables / step)


def load(files: SystemFiles) -> System:
    return TwoSteps(files)


def _vocabularies(files: SystemFiles, sounds: Sounds) -> dict[str, Vocabulary]:
    units = saved_settings(files.folder / _TO_WORDS).units
    return {_TO_PHONES: sounds.vocabulary(files.lexicon), _TO_WORDS: Vocabulary.of(files.lexicon, units)}


class TwoSteps(System):
    def __init__(self, files: SystemFiles) -> None:
        self._sounds = Sounds(files.lexicon, files.tables)
        vocabularies = _vocabularies(files, self._sounds)
        self._holds = vocabularies[_TO_WORDS].holds
        self._to_phones, self._to_words = (
            open_translator(files.folder / step, vocabulary, files.tables / step, files.engine)
            for step, vocabulary in vocabularies.items()
        )

    def propose(self, tokens: Sequence[str], top: int) -> list[list[Candidate]]:
        pronounced = self._to_phones.translate_both_ways([*map(shortened, tokens)], top, _SOUNDS_PER_TOKEN)
        sounds = list(dict.fromkeys(sound for _, unconstrained in pronounced for sound, _ in unconstrained))
        spelled = dict(zip(sounds, self._to_words.translate(sounds, _SPELLINGS_PER_SOUND), strict=True))
        lists = []
        for token, (known, unconstrained) in zip(tokens, pronounced, strict=True):
            looked_up = _words(known, self._sounds.spellings)
            translated = [word for word in _words(unconstrained, spelled.__getitem__) if self._holds(word)]
            lists.append(rerank(token, looked_up, translated)[:top])
        return lists


def _words(sounds: Scored, spell: Callable[[str], Scored]) -> list[str]:
    scored = best_first((word, score + own) for sound, score in sounds for word, own in spell(sound))
    return [word for word, _ in scored]


def rerank(token: str, looked_up: Sequence[str], translated: Sequence[str]) -> list[Candidate]:
    positions: dict[str, int] = {}
    for words in (looked_up, translated):
        for position, word in enumerate(words, 1):
            positions[word] = min(position, positions.get(word, position))
    order = sorted(positions, key=lambda word: (positions[word], -LCSseq.similarity(token, word)))
    return [Candidate(word, 1 / positions[word], _PROPOSED_BY) for word in order]
