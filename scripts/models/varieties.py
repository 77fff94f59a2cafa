"""Write blockseg's table of British and American spellings, from VarCon's words in SCOWL (Debian's `scowl`).

SCOWL's lists `american-words` and `british-words` are made from VarCon, and hold the spellings that only one variety
prefers. A word that both use in some sense, such as `check` or `license`, is in `english-words`, and so never changes.
The lists do not say which two spellings belong together, so that is found from the ways in which they differ.
"""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

from inputs import SCOWL

from blockseg.languages.english import ENGLISH

LARGEST_SIZE = 60
"""SCOWL's size for a spelling checker. Few words of the larger ones have been verified in VarCon."""

DIFFERENCES = (
    "iz:is yz:ys or:our er:re ered:red ering:ring ered:rred l:ll ll:l e:ae e:oe eu:oeu euver:oeuvre euvered:oeuvred "
    "euvering:oeuvring ense:ence og:ogue oged:ogued oging:oguing am:amme ol:oul gray:grey plow:plough sk:sc "
    "oz:os sulf:sulph pajam:pyjam mustach:moustach inum:inium elry:ellery check:cheque tire:tyre ctice:ctise "
    "cticing:ctising dgment:dgement aging:ageing artifact:artefact omelet:omelette "
    "drafts:draughts drafty:draughty airplane:aeroplane specialt:specialit llful:lful licoric:liquoric"
)
"""American letters, and the British ones for them."""

SENSE_DECIDES = re.compile(
    r"(analog|dialog|prolog|epilog|dialogue|analogue|prologue|epilogue|monologue|analyses|paralyses"
    r"|draughts|micrometer|caliper|calliper|glamour|saki|biers?|(re)?pri[sz](e|ing)|exorcis(e|ing))(s|d)?"
)
"""The lists give these to one variety, though the other writes them too, at least in one sense."""

UNRELATED = re.compile(
    r"(cardia?e|costumi(er|re)|fay(er|re)|novena?e|patina?e|p(er|re)formative|snowsho?ed|trabecula?e|haem|manill?a"
    r"|o?ecus|manto?es|mat(er|re)s)s?"
)
"""These differ from another word as the varieties do, but by chance."""


def words_of(scowl: Path, lists: str, largest: int = LARGEST_SIZE) -> set[str]:
    paths = [path for path in scowl.glob(f"{lists}.*") if int(path.suffix[1:]) <= largest]
    return {word for path in paths for word in path.read_text(encoding="utf-8").split() if "'" not in word}


def respelled(word: str, differences: list[list[str]]) -> Iterator[str]:
    for old, new in differences:
        for found in re.finditer(f"(?={old})", word):
            yield word[: found.start()] + new + word[found.start() + len(old) :]


def counterparts(
    foreign: set[str], own: set[str], shared: set[str], differences: list[list[str]]
) -> Iterator[tuple[str, str]]:
    """Each word that only the other variety has, with its one spelling among this variety's own or the shared words."""
    for word in sorted(foreign - own - shared):
        near = set(respelled(word, differences))
        farther = {other for one in near for other in respelled(one, differences)}
        found = near & own or farther & own or near & shared
        if len(found) == 1 and not SENSE_DECIDES.fullmatch(word) and not UNRELATED.fullmatch(word):
            yield word, found.pop()


def rows(scowl: Path) -> Iterator[str]:
    american, british, shared = (words_of(scowl, f"{name}-words") for name in ("american", "british", "english"))
    names = words_of(scowl, "english-upper") | words_of(scowl, "english-proper-names")
    to_british = [pair.split(":") for pair in DIFFERENCES.split()]
    for variety, pairs in (
        ("american", counterparts(british, american, shared, [pair[::-1] for pair in to_british])),
        ("british", counterparts(american, british, shared, to_british)),
    ):
        for word, spelling in pairs:
            yield f"{variety}\t{word}\t{spelling}\t{int(word.capitalize() in names)}\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scowl", type=Path, default=SCOWL, help="holds SCOWL's lists (default: %(default)s)")
    table = "".join(rows(parser.parse_args().scowl))
    if not table or ENGLISH.varieties is None:
        parser.error("found no word lists; install Debian's scowl, or give --scowl")
    ENGLISH.varieties.write_text(table, encoding="utf-8")
