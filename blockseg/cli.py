"""The `blockseg` command."""

import argparse
import signal

from blockseg.blocks import segment
from blockseg.languages import ENGLISH
from blockseg.phonetic import PhoneticSegmenter
from blockseg.spelling import fold


def main() -> None:
    parser = argparse.ArgumentParser(prog="blockseg", description="Cut English words into blocks that sound as one.")
    parser.add_argument("words", nargs="+", metavar="WORD")
    parser.add_argument("--details", action="store_true", help="print block/phones/syllable position/word position")
    args = parser.parse_args()
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    segmenter = PhoneticSegmenter(ENGLISH.pronunciations())
    for word in args.words:
        blocks = [block for block in segment(segmenter, fold(word)) if block.letters != " "]
        print(*("/".join(block).replace(" ", "+") if args.details else block.letters for block in blocks))
