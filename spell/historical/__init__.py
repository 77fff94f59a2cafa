"""The system `historical`: spelling maps, modernization rules and the nearest spelling, after MorphAdorner.

`strykynge` becomes `striking` by two rules, `ynge` → `ing` and `y` → `i`. `ſonne` loses its long s and its doubled
ending. `w•rld` has one illegible letter, and the likeliest word that fits is `world`. For `sodaynly` no rule is
enough, so the nearest known spelling is sought by letter pairs, sound and edits. `doe` stays as a noun and is `do` as a
verb. `Coppadocia` is sought among names only.

MorphAdorner applies all its rules and takes the first step that gives an answer. Here each rule has a cost and may be
left out, every step proposes, and the costs and the word's prior order the list. The search for names is more timid
than the original: it asks the same similarity of near names as of those found by consonants, and passes over short
tokens, spellings in use today, names with another ending, and tokens that a common word explains better.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from blockseg.errors import InputError
from blockseg.lexicon import RARE
from blockseg.modelfiles import read_rows, write_rows, write_text
from blockseg.system import System, SystemFiles, SystemSettings, TrainingTask
from blockseg.textfile import read_lines
from spell.historical.files import read_spelling_map, read_spellings, read_word_classes
from spell.historical.names import Names
from spell.historical.rules import BUILT_IN_RULES, Rules
from spell.historical.spellings import Spellings
from spell.historical.standardizer import Standardizer

_RULES, _MAP, _WORD_CLASSES = "rules.txt", "spelling-map.tsv.gz", "word-classes.tsv"
_NAMES, _STANDARD = "names.txt.gz", "standard-spellings.txt.gz"
_UNCHANGED_PER_MAPPED_USE = 4
"""A modern word that only a spelling map changes is counted this many times as itself for each use in the map."""


@dataclass(frozen=True)
class Settings(SystemSettings):
    """File names, relative to the config file."""

    rules: str = ""
    """In place of the built-in rules for Early Modern English."""
    spelling_maps: tuple[str, ...] = ()
    word_classes: str = ""
    names: str = ""
    """The names that the name search may find. The lexicon's own are reached by rule only."""
    standard_spellings: str = ""
    """Accepted besides the lexicon's words."""

    def __post_init__(self) -> None:
        if not all(isinstance(name, str) and name for name in self.spelling_maps):
            raise InputError(f"'spelling_maps' is {list(self.spelling_maps)!r}; give a list of file names in quotes")


def train(task: TrainingTask, folder: Path) -> None:
    settings, base = task.settings, task.config_folder
    rules = base / settings.rules if settings.rules else BUILT_IN_RULES
    Rules(rules)  # A faulty rule is reported under the user's own file name.
    write_text(folder / _RULES, "".join(f"{line}\n" for line in read_lines(rules)))
    classes = read_word_classes(base / settings.word_classes) if settings.word_classes else {}
    write_rows(folder / _WORD_CLASSES, sorted((*key, standard) for key, standard in classes.items()))
    for source, name in ((settings.names, _NAMES), (settings.standard_spellings, _STANDARD)):
        write_rows(folder / name, zip(sorted(set(read_spellings(base / source))) if source else ()))
    write_rows(folder / _MAP, _spelling_map(task))


def _spelling_map(task: TrainingTask) -> Iterator[tuple[str, str, int]]:
    counts = Counter({(token, standard): times for token, standard, times in task.pairs if token and standard})
    trained = {token for token, _ in counts}
    for name in task.settings.spelling_maps:
        counts.update(read_spelling_map(task.config_folder / name))
    # A map that reads `a` as `he` speaks of a rare use. Only training pairs can say that a modern word must change.
    for variant, uses in Counter(variant for variant, _ in counts.elements() if variant not in trained).items():
        if task.lexicon.is_standard(variant) and not task.lexicon.kind(variant) & RARE:
            counts[variant, variant] += _UNCHANGED_PER_MAPPED_USE * uses
    return ((*pair, times) for pair, times in sorted(counts.items()))


def derive(files: SystemFiles) -> None:
    rows = [(variant, standard, int(times)) for variant, standard, times in read_rows(files.folder / _MAP)]
    totals: Counter[str] = Counter()
    for variant, _, times in rows:
        totals[variant] += times
    names, standard = ([spelling for spelling, *_ in read_rows(files.folder / name)] for name in (_NAMES, _STANDARD))
    shares = [(variant, word, times / totals[variant]) for variant, word, times in rows]
    Spellings.save(files.tables, sorted({*standard, *names}), shares)
    Names.save(files.tables, names)


def load(files: SystemFiles) -> System:
    word_classes: dict[str, dict[str, str]] = defaultdict(dict)
    for variant, tag, standard in read_rows(files.folder / _WORD_CLASSES):
        word_classes[variant][tag] = standard
    spellings = Spellings(files.lexicon, files.tables)
    return Standardizer(files.lexicon, Rules(files.folder / _RULES), spellings, Names(files.tables), word_classes)
