"""The source files of a model directory, and how its tables are derived from them."""

from collections.abc import Iterable
from pathlib import Path

from blockseg.lexicon import Lexicon, read_entries
from blockseg.modelfiles import read_json, read_text
from blockseg.progress import log
from blockseg.system import Place
from blockseg.tables import Tables
from combine.model.memory import Memory, read_recollections
from combine.rank.forest import STAGES, save_forest
from combine.rank.matching import save_suffix_array
from combine.systems import system_module

LEXICON = "lexicon.tsv.gz"
MEMORY = "memory.tsv.gz"
PAIRS = "pairs.tsv.gz"
"""What the systems were trained on, for `train --base`."""
WORD_MODELS = "words"
TEXT_MODEL = f"{WORD_MODELS}/lowercase.lm"
PAIRS_MODEL, AFFIX_MODEL = f"{WORD_MODELS}/standard-side.lm", f"{WORD_MODELS}/affixes.lm"
READINGS, LM_WEIGHTS = f"{WORD_MODELS}/readings.tsv.gz", f"{WORD_MODELS}/weights.json"
CORPUS, FUZZY_THRESHOLDS = "fuzzy/corpus.txt.gz", "fuzzy/thresholds.json"


def trees_file(folder: Path, stage: str) -> Path:
    return folder / "learned" / f"{stage}.json.gz"


def derive_ranker_tables(folder: Path, tables: Tables) -> None:
    Memory.build(read_recollections(folder / MEMORY), tables / "memory")
    for stage in STAGES:
        save_forest(read_json(trees_file(folder, stage)), stage, tables / "learned")
    if (folder / CORPUS).exists():
        save_suffix_array(read_text(folder / CORPUS).splitlines(), tables / "fuzzy")


def derive_tables(folder: Path, lang: str, systems: Iterable[str], tables: Tables) -> None:
    lexicon = Lexicon.build(lang, read_entries(folder / LEXICON), tables / "lexicon")
    for name in systems:
        log.warning("  %s", name)
        system_module(name).derive(Place(lexicon, folder / name, tables / name))
    derive_ranker_tables(folder, tables)
