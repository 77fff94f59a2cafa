"""Scores models side by side on a pair list: each system on each engine that can run it, and Comb1 to Comb6.

compare_configs.sh runs this. Candidate lists are kept under the checksums of what made them, so each is decoded once.
"""

import argparse
import logging
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path

from blockseg.candidate import Candidate
from blockseg.errors import EngineError, InputError
from blockseg.modelfiles import read_rows
from blockseg.progress import log
from combine import Normalizer
from combine.evaluation.report import html_report
from combine.evaluation.rows import Row, score_predictions
from combine.evaluation.tables import markdown_table
from combine.formats.lists.pairs import read_corpus
from combine.model.manifest import read_manifest
from combine.rank.fusion import fuse
from combine.run.atomic import replace_file
from combine.text.corpus import Corpus
from smt.moses.installation import has_moses
from smt.translator import saved_settings

COMBINATIONS = {
    "Comb1": {"mt", "twostep"},
    "Comb2": {"mt", "crf"},
    "Comb3": {"mt", "twostep", "spell"},
    "Comb4": {"mt", "crf", "spell"},
    "Comb5": {"mt", "twostep", "crf"},
    "Comb6": {"mt", "twostep", "crf", "spell"},
}
# Li and Liu (2012), Table 5: trained on 2,028 pairs of Pennell and Liu, tested on 3,998 of Liu et al.
MEASURES = ("top1", "top3", "top10", "top20", "coverage", "candidates")
PUBLISHED = {
    "character mt": (49.6, 56.8, 60.3, 63.4, 63.7, 14.5),
    "block mt": (49.8, 57.8, 61.2, 61.8, 62, 10.7),
    "crf": (54, 65.5, 74.3, 78.3, 86.9, 52.7),
    "twostep": (47.3, 60.4, 66.3, 68.8, 69.3, 25.8),
    "Jazzy": (48.7, 54.2, 54.7, 54.7, 54.7, 1.6),
    "Comb1": (51, 61.7, 70, 72, 73.5, 44.3),
    "Comb2": (57, 70.8, 78.9, 81.9, 86.9, 77),
    "Comb3": (54, 62.2, 70, 72, 73.5, 44.3),
    "Comb4": (61.4, 72, 78.9, 81.9, 86.9, 77),
    "Comb5": (58.9, 73.5, 82.5, 86.3, 89.5, 40.2),
    "Comb6": (61.4, 73.5, 82.5, 86.3, 89.5, 40.2),
}


def candidate_lists(normalizer: Normalizer, tokens: list[str], folder: Path) -> list[list[str]]:
    checksum = zlib.crc32("\n".join([normalizer.signature, *tokens]).encode())
    path = folder / f"{normalizer.systems[0]}-{checksum:08x}.tsv"
    if not path.exists():
        log.info("decoding %s", normalizer.signature)
        found = zip(tokens, normalizer.suggest_many(tokens, top=0), strict=True)
        folder.mkdir(parents=True, exist_ok=True)
        with replace_file(path) as file:
            file.writelines("\t".join([token, *(c.word for c in some)]).encode() + b"\n" for token, some in found)
    return [words for _, *words in read_rows(path)]


def model_rows(model: Path, gold: Corpus, out: Path) -> Iterator[Row]:
    tokens, systems = [token for token, _ in gold.tokens], read_manifest(model).systems
    runs: list[tuple[str, str | None]] = [(system, None) for system in systems]
    if systems == ["mt"] and (settings := saved_settings(model / "mt")).reordering == "none" and has_moses():
        runs.append(("mt", "builtin" if settings.engine == "moses" else "moses"))
    own: dict[str, list[list[str]]] = {}
    for system, engine in runs:
        normalizer = Normalizer.load(model, systems=[system], rank="rules", engine=engine)
        lists = candidate_lists(normalizer, tokens, out / f"{model.name}.lists")
        own.setdefault(system, lists)
        label = model.name + f": {system}" * (len(systems) > 1) + f" --engine {engine}" * bool(engine)
        yield score_predictions(label, lists, gold, "pairs", normalizer.signature, normalizer.has_seen)
    for name, members in COMBINATIONS.items():
        if members <= own.keys():
            fused = [
                fuse(token.lower(), {system: [Candidate(word, 0) for word in own[system][i]] for system in members})
                for i, token in enumerate(tokens)
            ]
            words = [[candidate.word for candidate in candidates] for candidates in fused]
            yield score_predictions(f"{model.name}: {name}", words, gold, "pairs", has_seen=normalizer.has_seen)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gold", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    args = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    gold = read_corpus(args.gold)
    rows = [row for model in args.models for row in model_rows(model, gold, args.out)]
    rows += [Row(f"paper: {name}", dict(zip(MEASURES, row, strict=True))) for name, row in PUBLISHED.items()]
    table = markdown_table(rows)
    (args.out / "report.md").write_text(table, encoding="utf-8")
    (args.out / "report.html").write_text(html_report(f"Configs on {args.gold.name}", rows), encoding="utf-8")
    print(table, end="")


if __name__ == "__main__":
    try:
        main()
    except (InputError, EngineError) as error:
        sys.exit(str(error))
