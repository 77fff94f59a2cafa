"""Time several threads on one `Normalizer`. benchmark.py runs this once for each number of threads.

    python scripts/measure/speed/benchmark_threads.py THREADS < TEXT

Prints the seconds without start-up, and a checksum of the normalized text.
"""

import argparse
import sys
import time
import zlib
from concurrent.futures import ThreadPoolExecutor

from combine import Normalizer

LINES_PER_TASK = 200


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("threads", type=int)
    threads = parser.parse_args().threads
    lines = sys.stdin.readlines()
    tasks = [lines[start : start + LINES_PER_TASK] for start in range(0, len(lines), LINES_PER_TASK)]
    normalizer = Normalizer.load("en")
    normalizer.normalize("c u 2moro")
    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        texts = [result.text for results in pool.map(normalizer.normalize_many, tasks) for result in results]
    print(time.perf_counter() - start, zlib.crc32("".join(texts).encode()))


if __name__ == "__main__":
    main()
