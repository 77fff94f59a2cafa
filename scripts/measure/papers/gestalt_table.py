"""Print Table 5.1 of Hong 2018, which switches the parts of `gestalt` on and off, for TOEFL-Spell."""

import argparse
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from blockseg.errors import InputError
from blockseg.languages.english import DICTIONARY
from blockseg.lexicon import Lexicon, read_entries
from blockseg.spelling import fold
from blockseg.tables import Tables
from blockseg.textfile import read_lines
from spell.gestalt import Gestalt, Settings

WHOLE = Settings(compounds=False)
# Each row's settings, and the error reduction that the thesis found on its own essays.
ROWS = {
    "GT1": (replace(WHOLE, shortlist=1, frequency=False), 45.45),
    "GT8+DL+FC": (replace(WHOLE, sound=False), 18.18),
    "GT8+MP+FC": (replace(WHOLE, distance=False), 20.0),
    "GT8+DL+MP+FC": (WHOLE, 60.0),
    "GT8+DL+MP": (replace(WHOLE, frequency=False), 56.36),
    "GT8+DL+MP+FC+CS": (Settings(), 63.63),
}


def print_table(data: Path) -> None:
    lines = read_lines(data / "student" / "toefl.dev.tsv")
    gold = [[fold(cell) for cell in line.split("\t")] for line in lines if line.strip()]
    print("| Components | Errors corrected (%) | In the thesis, on its essays |\n|---|--:|--:|")
    with TemporaryDirectory() as folder:
        lexicon = Lexicon.build("en", read_entries(DICTIONARY), Tables(Path(folder)))
        for name, (settings, published) in ROWS.items():
            lists = Gestalt(lexicon, settings).propose([row[0] for row in gold], 2)
            right = sum(
                next((found.word for found in candidates if found.word != token), None) in answers
                for (token, *answers), candidates in zip(gold, lists, strict=True)
            )
            print(f"| {name} | {100 * right / len(gold):.1f} | {published:.1f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds student/toefl.dev.tsv")
    try:
        print_table(parser.parse_args().data)
    except InputError as error:
        parser.exit(2, f"{error}\n")
