"""Trains the systems again without each part of the data, so that rankers learn from honest candidates."""

import shutil
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from blockseg.lexicon import Entry, Lexicon
from blockseg.progress import log
from blockseg.system import Pair, System, SystemFiles, TrainingTask, TuningSplit
from blockseg.tables import Tables
from combine.context.letters import derive_letter_model
from combine.context.models import ContextModels, open_context_models
from combine.context.ngrams import (
    AFFIX_MODEL,
    END,
    PAIRS_MODEL,
    START,
    WORD_ORDER,
    AffixModel,
    affixes,
    own_word_models,
)
from combine.context.wordforms import WORD_FORMS
from combine.model.layout import TABLES
from combine.rank.base import Fold, Resources
from combine.rank.learned.fitting.forests import FEWEST_CHANGES
from combine.systems import SYSTEMS, system_module
from combine.text.examples import Examples
from combine.text.memory import Memory
from combine.text.policy import EditPolicy
from combine.training.cache import StageCache, system_stage
from combine.training.config import Config
from combine.training.remembering import memory_entries
from combine.training.vocabulary import as_seen_from, known_words
from smt.ngram import write_arpa

_FOLDS, _FOLDS_OF_LITTLE_TEXT = 4, 6
"""Even, so that half of the folds can be held back from a slow system."""
_LITTLE_TEXT = 20_000
"""In tokens. A quarter of less would be missed too much."""
_FEWEST_SENTENCES_FOR_A_WORD_MODEL = 100
_CONTEXT_TABLES = ("network", "confusions", WORD_FORMS)


@dataclass
class CrossValidation:
    """Splits one model's examples, and trains on the parts."""

    examples: Examples
    config: Config
    general: Mapping[str, Entry]
    lexicon: Lexicon
    folder: Path
    scratch: Path
    cache: StageCache = field(default_factory=StageCache)
    lent_pairs: Sequence[Pair] = ()
    """Another model's. They teach the systems in every fold, and are never held back."""

    @property
    def fold_count(self) -> int:
        tokens = sum(len(example.answers) for example in self.examples.sentences)
        return _FOLDS_OF_LITTLE_TEXT if 0 < tokens < _LITTLE_TEXT else _FOLDS

    def tuning_split(self) -> TuningSplit:
        """The first fold's unseen tokens, with no more that stay than change."""
        rest, held_back = self.examples.split(self.fold_count, [0])
        pairs = rest.pairs()
        seen = {pair.token for pair in pairs}
        new = [pair for pair in held_back.pairs() if pair.token not in seen]
        changed = [pair for pair in new if pair.token != pair.standard]
        kept = [pair for pair in new if pair.token == pair.standard]
        tested = changed + kept[:: 1 + len(kept) // (len(changed) + 1)]
        return TuningSplit(self.with_lent(pairs), tested, self.lexicon_of(rest))

    def with_lent(self, pairs: Sequence[Pair]) -> list[Pair]:
        """A token of `pairs` has only its own answers."""
        own = {pair.token for pair in pairs}
        return sorted([*pairs, *(pair for pair in self.lent_pairs if pair.token not in own)])

    def lexicon_of(self, examples: Examples) -> Lexicon:
        return as_seen_from(self.lexicon, self.general, examples)

    def lexicons(self) -> Iterator[tuple[Lexicon, Examples]]:
        """Each fold of running text, with a lexicon that has not seen it."""
        for number in range(self.fold_count):
            rest, held_back = self.examples.split(self.fold_count, [number])
            if held_back.sentences:
                yield self.lexicon_of(rest), held_back

    def folds(self, policy: EditPolicy, context: ContextModels, also_listed: Sequence[Pair]) -> Iterator[Fold]:
        count = self.fold_count
        for side in range(2):
            half = range(side, count, 2)
            rest, _ = self.examples.split(count, half)
            slow = {name: self._train(name, rest, f"half-{side}") for name in self.config.systems if SYSTEMS[name].slow}
            for number in half:
                log.info("Fold %d of %d", half.index(number) + 1 + side * len(half), count)
                rest, held_back = self.examples.split(count, [number])
                lexicon, scratch = self.lexicon_of(rest), self.scratch / f"fold-{number}"
                systems: dict[str, System] = {}
                for name in self.config.systems:
                    files = slow.get(name) or self._train(name, rest, scratch.name, lexicon)
                    systems[name] = system_module(name).load(replace(files, lexicon=lexicon))
                # Sentences meet the finished model with every list in its memory.
                remembered = Examples(rest.sentences, [*self.examples.listed, *also_listed], self.examples.hints)
                memory = Memory.build(
                    memory_entries(remembered, lexicon, lists_teach=False), Tables(scratch / "memory")
                )
                if (self.folder / PAIRS_MODEL).exists():
                    write_own_word_models(rest, scratch)
                models = context._replace(ngrams={**context.ngrams, **own_word_models(scratch)})
                if context.neural:
                    models = models._replace(neural=self._context_of(lexicon, scratch / "context").neural)
                yield Fold(Resources(lexicon, memory, systems, policy, constant(models)), held_back)

    def _context_of(self, lexicon: Lexicon, scratch: Path) -> ContextModels:
        """The model's own, but with word forms that know only the words of a fold's `lexicon`.

        The whole lexicon has every token that the labels keep. Its letter model would find even the oddest of them well
        formed, and the forest would learn to change each odd token that it meets later.
        """
        for part in _CONTEXT_TABLES:
            shutil.copytree(self.folder / TABLES / part, scratch / part)
        derive_letter_model(known_words(lexicon), Tables(scratch / WORD_FORMS))
        return open_context_models(self.folder, lexicon, Tables(scratch))

    def _train(self, name: str, examples: Examples, label: str, lexicon: Lexicon | None = None) -> SystemFiles:
        lexicon, folder = lexicon or self.lexicon_of(examples), self.scratch / label / name
        pairs = self.with_lent(examples.pairs())
        task = TrainingTask(pairs, lexicon, self.config.systems[name], self.folder / name, self.config.folder)
        return train_system(name, task, folder, Tables(folder / "tables"), self.cache)


def suffices_for_words(examples: Examples) -> bool:
    """Whether there are enough pairs to fit the first forest, and to teach the systems how people misspell."""
    return sum(token != standard for token, standard, _ in examples.pairs()) >= FEWEST_CHANGES


def suffices_for_context(examples: Examples) -> bool:
    """Whether there is enough running text to fit the second forest without planted errors."""
    changes = Counter(token != answer for token, answer, _ in examples.labels())
    return min(changes[True], changes[False]) >= FEWEST_CHANGES


def constant(context: ContextModels) -> Callable[[], ContextModels]:
    return lambda: context


def train_system(name: str, task: TrainingTask, folder: Path, tables: Tables, cache: StageCache) -> SystemFiles:
    folder.mkdir(parents=True, exist_ok=True)
    module, files = system_module(name), SystemFiles(task.lexicon, folder, tables)
    cache.run(system_stage(name), folder, lambda: _inputs(task), lambda: module.train(task, folder))
    module.derive(files)
    return files


def _inputs(task: TrainingTask) -> object:
    """The task, with the files that its settings name in place of the folder that they lie in."""
    values = (one for value in asdict(task.settings).values() for one in (value if type(value) is tuple else [value]))
    paths = (task.config_folder / value for value in values if isinstance(value, str))
    return task.pairs, task.lexicon, task.settings, task.tuned, task.tuning, list(filter(Path.is_file, paths))


def write_own_word_models(examples: Examples, folder: Path) -> None:
    """Model the corrected sentences, if there are enough of them."""
    corrected = (" ".join(answers).split() for sentence, answers, _ in examples.sentences if not sentence.isolated)
    sentences = [[word for word in words if word not in (START, END)] for words in corrected]
    if len(sentences) >= _FEWEST_SENTENCES_FOR_A_WORD_MODEL:
        write_arpa(folder / PAIRS_MODEL, sentences, WORD_ORDER)
        write_arpa(folder / AFFIX_MODEL, map(affixes, sentences), AffixModel.ORDER)
