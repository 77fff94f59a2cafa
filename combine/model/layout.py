"""The files of a model directory, and how its tables are derived. Systems and rankers name their own files."""

from collections.abc import Iterable
from pathlib import Path

from blockseg.languages import Language
from blockseg.lexicon import Lexicon, read_entries
from blockseg.modelfiles import read_text
from blockseg.progress import log
from blockseg.system import SystemFiles
from blockseg.tables import Tables
from combine.context.models import derive_context_tables
from combine.rank.fuzzy.matching import CORPUS, save_suffix_array
from combine.rank.learned.forest import STAGES, derive_forests, trees_file
from combine.systems import system_module
from combine.text.memory import Memory, read_memory

MANIFEST = "manifest.json"
TABLES = "tables"
LEXICON = "lexicon.tsv.gz"
MEMORY = "memory.tsv.gz"
PAIRS = "pairs.tsv.gz"
"""What the systems were trained on, for `train --base`."""
REQUIRED_FILES = (LEXICON, MEMORY, PAIRS, *(trees_file(Path(), stage).as_posix() for stage in STAGES))


def is_table(name: str) -> bool:
    return name.startswith(f"{TABLES}/")


def derive_ranker_tables(folder: Path, tables: Tables) -> None:
    Memory.build(read_memory(folder / MEMORY), tables / "memory")
    derive_forests(folder, tables / "learned")
    if (folder / CORPUS).exists():
        save_suffix_array(read_text(folder / CORPUS).splitlines(), tables / "fuzzy")


def derive_tables(folder: Path, lang: str, language: Language, systems: Iterable[str], tables: Tables) -> None:
    lexicon = Lexicon.build(lang, read_entries(folder / LEXICON), tables / "lexicon", language)
    for name in systems:
        log.warning("  %s", name)
        system_module(name).derive(SystemFiles(lexicon, folder / name, tables / name))
    derive_context_tables(folder, lexicon, tables)
    derive_ranker_tables(folder, tables)
