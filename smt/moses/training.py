"""The Moses recipe: language model, GIZA++ in both directions, and the phrase and reordering tables."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from blockseg.modelfiles import read_text, write_text
from blockseg.progress import log
from smt.escaping import bounded, line
from smt.moses.ini import REORDERING_TABLE
from smt.moses.installation import moses_home
from smt.moses.workspace import workspace
from smt.settings import Settings
from smt.vocabulary import LANGUAGE_MODEL, PHRASE_TABLE, Segmented

_MAX_LENGTH, _MAX_LENGTH_RATIO = 100, 9
"""GIZA++ cuts a pair with more units, or whose sides differ more in length, and its two directions then disagree."""
_LMPLZ_MEMORY = "200M"
"""Left to itself, lmplz takes most of the machine's memory."""


def train_moses(
    pairs: Segmented, words: Iterable[Sequence[str]], inventory: Iterable[str], settings: Settings, folder: Path
) -> None:
    """Write the tables, and a language model of `words`. Every unit of `inventory` may also stay as it is."""
    corpus = [(bounded(token), bounded(units)) for token, units in pairs]
    corpus += [(list(unit), [unit]) for unit in bounded(inventory)]
    corpus = [
        sides for sides in corpus if max(map(len, sides)) <= min(_MAX_LENGTH, _MAX_LENGTH_RATIO * min(map(len, sides)))
    ]
    with workspace("train") as work:
        scripts, model = work.stage_scripts(), work.folder / "model"
        work.write("corpus.token", (line(source) for source, _ in corpus))
        work.write("corpus.word", (line(target) for _, target in corpus))
        text, arpa = work.write("words", (line(bounded(units)) for units in words)), work.folder / LANGUAGE_MODEL
        log.info("training Moses on %d pairs", len(pairs))
        # There are too few different units to estimate every discount.
        estimate = ("--order", settings.lm_order, "--discount_fallback", "--memory", _LMPLZ_MEMORY)
        work.run("lm", moses_home() / "bin" / "lmplz", *estimate, "--text", text, "--arpa", arpa, makes=arpa)

        schedule = f"m1={settings.ibm1_iterations},mh={settings.hmm_iterations},m3={settings.ibm3_iterations},m4=0"
        command = [
            *(scripts / "train-model.perl", "-root-dir", work.folder, "-external-bin-dir", "tools", "-cores", 1),
            *("-corpus", "corpus", "-f", "token", "-e", "word", "-giza-option", schedule),
            *("-alignment", settings.alignment, "-max-phrase-length", settings.max_phrase_length),
            *("-reordering", settings.reordering if settings.lexicalized else "distance"),
        ]
        steps = [
            ("corpus", "1", work.folder / "corpus" / "word.vcb.classes"),
            ("giza", "2", work.folder / "giza.word-token" / "word-token.A3.final.gz"),
            ("symmetrize", "3", model / f"aligned.{settings.alignment}"),
            ("extract", "4-5", model / "extract.sorted.gz"),
            ("score", "6", model / PHRASE_TABLE),
        ]
        for step, numbers, result in steps:
            work.run(step, *command, "-do-steps", numbers, makes=result)
        # Written anew, to drop gzip's time stamps.
        write_text(folder / PHRASE_TABLE, read_text(model / PHRASE_TABLE))
        write_text(folder / LANGUAGE_MODEL, read_text(arpa))
        if settings.lexicalized:
            table = model / f"reordering-table.{settings.reordering.rpartition('-')[0]}.gz"
            work.run("reordering", *command, "-do-steps", "7", makes=table)
            write_text(folder / REORDERING_TABLE, _with_phrases(read_text(table), model / "extract.o.sorted.gz"))


def _with_phrases(table: str, extracted: Path) -> str:
    """In a model of the source alone, Moses' scorer prints each row's phrase and leaves it out of the table."""
    if "|||" in table:
        return table
    sources = dict.fromkeys(row.partition(" ||| ")[0] for row in read_text(extracted).splitlines())
    return "".join(f"{source} |||{scores}\n" for source, scores in zip(sources, table.splitlines(), strict=True))
