"""Trains the systems again without each part of the data, so that rankers learn from honest candidates."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from blockseg.lexicon import Entry, Lexicon
from blockseg.progress import log
from blockseg.system import Pair, Place, System, Task, Trial
from blockseg.tables import Tables
from combine.model.layout import AFFIX_MODEL, PAIRS_MODEL
from combine.model.manifest import Habits
from combine.model.memory import Memory
from combine.model.opened import Knowledge, WordModels, own_word_models
from combine.model.word_models import END, START, AffixModel, affixes
from combine.systems import SYSTEMS, system_module
from combine.training.config import Config
from combine.training.examples import Examples
from combine.training.texts import WORD_ORDER
from combine.training.vocabulary import as_seen_from
from smt.ngram import write_arpa

_SMALL = 20_000
_LEAST_FOR_A_WORD_MODEL = 100


class Fold(NamedTuple):
    knowledge: Knowledge
    held_back: Examples
    remembers_lists: bool = True
    """Whether its memory holds the listed pairs of `held_back`."""


@dataclass
class Workshop:
    """What all of one model's trainings share."""

    examples: Examples
    config: Config
    general: Mapping[str, Entry]
    lexicon: Lexicon
    folder: Path
    scratch: Path

    @property
    def fold_count(self) -> int:
        """Even, so that half of the folds can be held back from a slow system."""
        return 6 if sum(len(example.answers) for example in self.examples.sentences) in range(1, _SMALL) else 4

    def trial(self) -> Trial:
        rest, held_back = self.examples.split(self.fold_count, [0])
        pairs = rest.pairs()
        seen = {pair.token for pair in pairs}
        new = [pair for pair in held_back.pairs() if pair.token not in seen]
        changed = [pair for pair in new if pair.token != pair.standard]
        kept = [pair for pair in new if pair.token == pair.standard]
        return Trial(pairs, changed + kept[:: 1 + len(kept) // (len(changed) + 1)], self.lexicon_of(rest))

    def lexicon_of(self, examples: Examples) -> Lexicon:
        return as_seen_from(self.lexicon, self.general, examples)

    def folds(self, habits: Habits, general_models: WordModels, also_listed: Sequence[Pair]) -> Iterator[Fold]:
        count = self.fold_count
        for half in (range(0, count, 2), range(1, count, 2)):
            rest, _ = self.examples.split(count, half)
            slow = {
                name: self._train(name, rest, f"half-{half[0]}") for name in self.config.systems if SYSTEMS[name].slow
            }
            for number in half:
                log.info("Fold %d of %d", half.index(number) + 1 + half[0] * len(half), count)
                rest, held_back = self.examples.split(count, [number])
                lexicon, scratch = self.lexicon_of(rest), self.scratch / f"fold-{number}"
                systems: dict[str, System] = {}
                for name in self.config.systems:
                    place = slow.get(name) or self._train(name, rest, scratch.name, lexicon)
                    systems[name] = system_module(name).load(replace(place, lexicon=lexicon))
                # Sentences meet the finished model with every list in its memory.
                remembered = Examples(rest.sentences, [*self.examples.listed, *also_listed], self.examples.hints)
                memory = Memory.build(remembered.recollections(lexicon, lists_teach=False), Tables(scratch / "memory"))
                if (self.folder / PAIRS_MODEL).exists():
                    write_own_word_models(rest, scratch)
                models = {**general_models, **own_word_models(scratch)}
                yield Fold(Knowledge(lexicon, memory, systems, habits, models.copy), held_back)

    def _train(self, name: str, examples: Examples, label: str, lexicon: Lexicon | None = None) -> Place:
        lexicon, folder = lexicon or self.lexicon_of(examples), self.scratch / label / name
        task = Task(examples.pairs(), lexicon, self.config.systems[name], self.folder / name, self.config.folder)
        return train_system(name, task, folder, Tables(folder / "tables"))


def train_system(name: str, task: Task, folder: Path, tables: Tables) -> Place:
    folder.mkdir(parents=True, exist_ok=True)
    module, place = system_module(name), Place(task.lexicon, folder, tables)
    module.train(task, folder)
    module.derive(place)
    return place


def write_own_word_models(examples: Examples, folder: Path) -> None:
    """Model the corrected sentences, if there are enough of them."""
    corrected = (" ".join(answers).split() for sentence, answers, _ in examples.sentences if not sentence.isolated)
    sentences = [[word for word in words if word not in (START, END)] for words in corrected]
    if len(sentences) >= _LEAST_FOR_A_WORD_MODEL:
        write_arpa(folder / PAIRS_MODEL, sentences, WORD_ORDER)
        write_arpa(folder / AFFIX_MODEL, map(affixes, sentences), AffixModel.ORDER)
