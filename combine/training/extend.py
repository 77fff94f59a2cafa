"""`train --base`: adds pairs to a model, keeping its tuned weights and its ranker."""

import shutil
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from blockseg.lexicon import ATTESTED, Entry, Lexicon, read_entries, write_entries
from blockseg.modelfiles import read_rows, write_rows
from blockseg.progress import log
from blockseg.spelling import fold
from blockseg.system import Pair, Place, Task
from blockseg.tables import Tables
from combine.corpus import Corpus
from combine.model.layout import LEXICON, MEMORY, PAIRS, derive_ranker_tables
from combine.model.manifest import NAME, TABLES, write_manifest
from combine.model.memory import NOT_LISTED, Recollection, read_recollections, write_recollections
from combine.model.opened import Model
from combine.systems import SYSTEMS, system_module
from combine.training.build import describe
from combine.training.config import configure
from combine.training.examples import Examples
from combine.training.folds import train_system
from combine.training.text_rankers import write_text_rankers
from combine.training.texts import Texts, write_text_model

_USERS_PRIOR = -12.0
"""A word that the user teaches is at least as likely as an everyday one."""


def extend(base: Model, corpora: Sequence[Corpus], words: Sequence[Entry], texts: Texts, folder: Path) -> None:
    manifest, examples, tables = base.manifest, Examples.of(corpora), Tables(folder / TABLES)
    retrained = [name for name in manifest.systems if SYSTEMS[name].extendable]
    config = configure(retrained, manifest.settings, base.folder / NAME)
    for name in manifest.files:
        if name.partition("/")[0] not in (TABLES, *retrained):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(base.folder / name, folder / name)
    write_text_model(texts, folder)
    write_text_rankers(texts, manifest.lang, config.lm, folder)

    log.info("Building the lexicon")
    entries = {fold(entry.written): entry for entry in [*words, *read_entries(folder / LEXICON)]}
    for word in examples.standard_words():
        known = entries.get(word, Entry(examples.capitals.get(word, word), _USERS_PRIOR, 0))
        entries[word] = Entry(known.written, max(known.prior, _USERS_PRIOR), known.kind | ATTESTED)
    write_entries(folder / LEXICON, entries.values())
    lexicon = Lexicon.build(manifest.lang, read_entries(folder / LEXICON), tables / "lexicon")
    write_recollections(folder / MEMORY, _merged(list(read_recollections(folder / MEMORY)), examples, lexicon))

    counts = Counter({(token, word): int(times) for token, word, times in read_rows(folder / PAIRS)})
    counts.update({(token, word): times for token, word, times in examples.pairs()})
    pairs = [Pair(*pair, times) for pair, times in sorted(counts.items())]
    write_rows(folder / PAIRS, pairs)
    for name in manifest.systems:
        log.info("Updating %s", name)
        if name in retrained:
            train_system(
                name, Task(pairs, lexicon, config.systems[name], base.folder / name), folder / name, tables / name
            )
        else:
            system_module(name).derive(Place(lexicon, folder / name, tables / name))
    derive_ranker_tables(folder, tables)
    write_manifest(folder, replace(manifest, trained_on=[*manifest.trained_on, *describe(corpora, "added pairs")]))


def _merged(old: Sequence[Recollection], examples: Examples, lexicon: Lexicon) -> list[Recollection]:
    """The user's word is final on listed tokens, and on non-words that their text always corrects."""
    new = examples.recollections(lexicon, lists_teach=False)
    kept = {one.token for one in new if one.standard == one.token and one.times}
    final = {
        one.token
        for one in new
        if one.list_rank != NOT_LISTED or (one.token not in kept and not lexicon.is_standard(one.token))
    }
    merged = {one[:2]: one for one in old if one.token not in final}
    for one in new:
        before = merged.get(one[:2], one._replace(times=0))
        merged[one[:2]] = before._replace(times=before.times + one.times, taught=before.taught or one.token in final)
    return list(merged.values())
