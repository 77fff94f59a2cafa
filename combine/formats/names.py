"""What the names of files and columns say."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from blockseg.errors import InputError
from blockseg.progress import log

DEFAULT_NAME = "text"
"""The column or field to normalize, unless the user names another."""
MAX_HEADER_LINE = 20
"""A header is looked for this far down, since titles may stand above it."""

# A row is a header only if it has a name from each side, and no name is on both: `word TAB word` is a pair.
_TOKEN_HEADING = (
    r"(raw|token|word|orig(inal)?|source|src|input|noisy|non ?standard|informal|slang|abbreviation|variant|text"
    r"|mis+pell(ing|ed)|error|typo|wrong|incorrect|historical|old|before|spelling|form"
    r"|from|find|search|term|bad|short|acronym|avoid)"
    r"( (word|form|token|text|spelling))?"
)
_ANSWER_HEADING = (
    r"(norm|normali[sz](ed|ation)|standard(i[sz]ed)?|target|tgt|output|gold|clean|correct(ed|ion)?|right|formal|answer"
    r"|canonical|modern|new|after|replacement|expansion|alternative|to|replace( with| by)?|good|long|full"
    r"|meaning|preferred|use)( (word|form|token|text|spelling))?( ?\d)?"
)
COUNT_HEADING = re.compile("(?i)counts?|freq(uency)?|occurrences")
_BETWEEN_NAMES = "\0"
"""No command line can hold this character, so no name does."""


def join_names(names: Sequence[str]) -> str | None:
    """Several columns or fields as the value of one option, which is how a review's decisions store them."""
    return _BETWEEN_NAMES.join(dict.fromkeys(names)) or None


def split_names(joined: str | None) -> list[str]:
    return joined.split(_BETWEEN_NAMES) if joined else []


def extension(path: Path) -> str:
    """The suffix that tells the format: `.csv` for `Posts.CSV.gz`."""
    stem, _, suffix = path.name.lower().removesuffix(".gz").removesuffix(".xz").rpartition(".")
    return f".{suffix}" if stem and suffix else ""


def column_index(headings: Sequence[str], name: str) -> int | None:
    """Where a header has this name. An exact match wins; else case, spaces and Unicode form do not count."""
    if name in headings:
        return headings.index(name)
    wanted, *folded = (" ".join(unicodedata.normalize("NFC", text).casefold().split()) for text in (name, *headings))
    return folded.index(wanted) if wanted in folded else None


def header_column(row: Sequence[str], name: str, below: Sequence[str]) -> int | None:
    """Where the row names this column. A number is a name only if it can be no place, or words stand below it."""
    column = column_index(row, name)
    if column is None or not name.isdecimal() or not 0 < int(name) <= len(row):
        return column
    return column if has_letters("".join(below[column : column + 1])) or not has_letters(row[int(name) - 1]) else None


def pair_columns(row: Sequence[str]) -> list[int]:
    """If the row is a usual header of pairs, the columns of the token and its answers."""
    headings = [re.sub(r"[\s_#-]+", " ", cell.lower()).strip() for cell in row]
    tokens = [index for index, heading in enumerate(headings) if re.fullmatch(_TOKEN_HEADING, heading)]
    answers = [index for index, heading in enumerate(headings) if re.fullmatch(_ANSWER_HEADING, heading)]
    return [tokens[0], *answers] if tokens and answers else []


def no_such_column(file_name: str, name: str, headings: Sequence[str], *, is_spans: bool = False) -> InputError:
    choices = ", ".join(" ".join(heading.split()) for heading in headings)[:200]
    return InputError(
        f"{file_name}: no column {name!r}; choose with {'--spans' if is_spans else '--column'} from: {choices}"
    )


def is_total_row(label: str, counts: Sequence[float]) -> bool:
    """Whether the last of a table's counts, in the row with this label, only sums up the others."""
    is_labelled = label.lower().rstrip(":") in ("total", "totals", "grand total", "sum")
    return is_labelled and len(counts) > 2 and counts[-1] == sum(counts[:-1])


def stands_out(first: str, others: Sequence[str]) -> bool:
    """Whether only the first of a list's entries begins with a capital, as a title does."""
    return first[:1].isupper() and len(others) > 1 and not any(other[:1].isupper() for other in others)


def note_title(file_name: str, line: int, text: str) -> None:
    """It is read all the same, since a list may well open with a name."""
    log.warning("%s, line %d: %r is read as an entry; if it is a title, put '# ' before it", file_name, line, text[:60])


def has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))
