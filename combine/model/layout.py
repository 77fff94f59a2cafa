"""The files of a model directory, and how its tables are derived. Systems and rankers name their own files."""

from collections.abc import Sequence
from pathlib import Path

from blockseg.languages import Language
from blockseg.lexicon import Lexicon, read_entries
from blockseg.modelfiles import read_text
from blockseg.system import SystemFiles
from blockseg.tables import Tables
from combine.context.capitals import without_chance_capitals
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
TABLE_LAYOUT = 3
"""Raised whenever a derived table changes. Tables of another layout are passed over, and derived again."""
SHARED = "shared"
"""The part of the tables that every run needs. Each system's tables are another part."""
_SHARED_FOLDERS = ("lexicon", "memory", "learned", "fuzzy", "network", "wordforms", "confusions")


def is_table(name: str) -> bool:
    return name.startswith(f"{TABLES}/")


def derive_ranker_tables(folder: Path, tables: Tables) -> None:
    Memory.build(read_memory(folder / MEMORY), tables / "memory")
    derive_forests(folder, tables / "learned")
    if (folder / CORPUS).exists():
        save_suffix_array(read_text(folder / CORPUS).splitlines(), tables / "fuzzy")


def table_folders(part: str) -> tuple[str, ...]:
    return _SHARED_FOLDERS if part == SHARED else (part,)


def derive_tables(folder: Path, lang: str, language: Language, parts: Sequence[str], tables: Tables) -> None:
    """`parts` are names of systems, and `SHARED` unless `tables` has that already."""
    if SHARED in parts:
        entries = without_chance_capitals(read_entries(folder / LEXICON), folder, language)
        lexicon = Lexicon.build(lang, entries, tables / "lexicon", language)
        derive_context_tables(folder, lexicon, tables)
        derive_ranker_tables(folder, tables)
    else:
        lexicon = Lexicon(lang, tables / "lexicon", language)
    for name in parts:
        if name != SHARED:
            system_module(name).derive(SystemFiles(lexicon, folder / name, tables / name))
