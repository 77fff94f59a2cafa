"""Training, as `combine train` does it. Nothing here is public."""

import re
from collections.abc import Sequence
from pathlib import Path

from blockseg.errors import InputError
from blockseg.lexicon import frequencies
from blockseg.progress import log
from blockseg.system import Pair
from combine.atomic import replace_directory
from combine.corpus import Corpus
from combine.model.layout import MEMORY, TEXT_MODEL
from combine.model.manifest import is_model
from combine.model.memory import read_recollections
from combine.model.opened import Model, find_model
from combine.training.build import Recipe, build
from combine.training.config import read_config
from combine.training.examples import Examples
from combine.training.extend import extend
from combine.training.texts import read_texts
from combine.training.vocabulary import general_entries


def train(
    corpora: Sequence[Corpus],
    out: Path,
    *,
    lang: str | None = None,
    systems: Sequence[str] | None = None,
    lexicons: Sequence[Path] = (),
    texts: Sequence[Path] = (),
    config: Path | None = None,
    base: str | None = None,
    encoding: str | None = None,
    learn_ranker: bool = True,
) -> None:
    """Train a model, which replaces `out` only if all goes well."""
    if lang is not None:
        code = re.fullmatch(r"([a-z]{2,3})([-_][a-z0-9]+)*", lang.lower())
        if not code:
            raise InputError(f"'{lang}' is no language code; give one like en or nl, or und for any other")
        lang = code[1]  # No word list tells regions apart.
    start = Model(base) if base else None
    if start and (systems or config or lang not in (None, start.manifest.lang)):
        raise InputError("--base keeps its model's language, systems and settings; drop --lang, --systems and --config")
    lang = start.manifest.lang if start else lang or "en"
    if not Examples.of(corpora).pairs():
        raise InputError(f"{corpora[0].name}: holds no words to learn from; write `token TAB standard` on each line")
    settings = read_config(config, systems)
    with replace_directory(out, is_model) as folder:
        read = read_texts(texts, lang, encoding)
        general = general_entries(lang, lexicons, read, encoding)
        if not general and not frequencies(lang):
            log.warning(
                "No word list is known for '%s': give --lexicon or --text to reach words beyond the pairs", lang
            )
        if start:
            if texts and (start.folder / TEXT_MODEL).exists():
                log.warning("--text replaces the text of %s; to add to it, give the old files as well", base)
            extend(start, corpora, list(general.values()) if lexicons or texts else [], read, folder)
        else:
            build(
                Recipe(corpora, lang, settings, general, read, learn_ranker, _english_hints() if lang == "en" else ()),
                folder,
            )
    log.info("Saved the model in %s", out)


def _english_hints() -> list[Pair]:
    known = read_recollections(find_model("en") / MEMORY)
    return [Pair(one.token, one.standard) for one in known if one.list_rank == 0 and one.token != one.standard]
