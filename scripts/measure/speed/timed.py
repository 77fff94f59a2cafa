"""The built-in `en` as a program that times itself, as peers.py does for the spell checkers.

    python scripts/measure/speed/timed.py [THREADS] < TEXT

Writes the normalized text, and then, to standard error, the seconds that this took without start-up.
"""

import argparse
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from blockseg.textfile import BLOCK_SIZE
from combine import Normalizer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("threads", type=int, nargs="?", default=1, help="they share one Normalizer (default: 1)")
    threads = parser.parse_args().threads
    normalizer = Normalizer.load("en")
    normalizer.normalize("c u 2moro")
    start = time.perf_counter()
    blocks = iter(lambda: sys.stdin.readlines(BLOCK_SIZE), [])
    with ThreadPoolExecutor(threads) as pool:
        for results in (pool.map if threads > 1 else map)(normalizer.normalize_many, blocks):
            sys.stdout.writelines(result.text for result in results)
    print(time.perf_counter() - start, file=sys.stderr)


if __name__ == "__main__":
    main()
