"""Reads the files given with `--text`: plain sentences, CoNLL-U, or a ready language model."""

import gzip
import re
import shutil
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

from blockseg.errors import InputError
from blockseg.spelling import fold
from blockseg.textfile import read_lines
from combine.context.ngrams import TEXT_MODEL, WORD_ORDER
from combine.formats.conllu import read_annotated
from combine.text.corpus import StandardText
from smt.ngram import open_kenlm, write_arpa


def read_texts(paths: Sequence[Path], lang: str, encoding: str | None) -> StandardText:
    texts = StandardText()
    for path in paths:
        before = len(texts.sentences)
        if _is_language_model(path):
            if texts.ready_model:
                raise InputError(f"{path}: is a second ready language model; give --text only one")
            texts.ready_model = path
            continue
        if ".conllu" in path.suffixes:
            annotated = list(read_annotated(path, encoding, lang=lang))
            texts.annotated += annotated
            texts.sentences += [[part for form, _, _ in sentence for part in form.split()] for sentence in annotated]
        else:
            cut = _chunk_tokenizer(lang)
            lines = (
                [token for chunk in line.split() for token in cut(chunk)]
                for line in read_lines(path, encoding, lang=lang)
            )
            texts.sentences += filter(None, lines)
        if len(texts.sentences) == before:
            raise InputError(f"{path}: holds no text; give standard sentences, one a line")
    return texts


def write_text_model(texts: StandardText, folder: Path) -> None:
    target = folder / TEXT_MODEL
    if texts.ready_model:
        target.parent.mkdir(exist_ok=True)
        opener = gzip.open if texts.ready_model.suffix == ".gz" else open
        with opener(texts.ready_model, "rb") as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy)
        try:
            open_kenlm(target)
        except InputError as error:
            raise InputError(str(error).replace(str(target), str(texts.ready_model))) from None
    elif texts.sentences:
        folded = cache(fold)
        write_arpa(target, (list(filter(None, map(folded, sentence))) for sentence in texts.sentences), WORD_ORDER)


def _is_language_model(path: Path) -> bool:
    try:
        with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
            head = file.read(1000)
    except OSError:
        return False  # the reader of plain text explains it
    return head.startswith(b"mmap lm ") or bool(re.search(rb"^\\data\\\s+ngram", head, re.MULTILINE))


def _chunk_tokenizer(lang: str) -> Callable[[str], list[str]]:
    """sacremoses is slow, so it sees each distinct chunk between spaces once."""
    from sacremoses import MosesPunctNormalizer, MosesTokenizer

    normalizer, tokenizer = MosesPunctNormalizer(lang), MosesTokenizer(lang)
    # It would cut `don't` in two, whereas the text to normalize keeps it whole.
    inner_apostrophe, stand_in = re.compile(r"(?<=\w)['’](?=\w)"), "XAPOSTROPHEX"

    @cache
    def cut(chunk: str) -> list[str]:
        if chunk.isalpha():
            return [chunk]
        stem = chunk.rstrip(".,!?")
        if stem.isalpha():
            return [stem, chunk[len(stem) :]]
        tokens = tokenizer.tokenize(normalizer.normalize(inner_apostrophe.sub(stand_in, chunk)), escape=False)
        return [token.replace(stand_in, "'") for token in tokens]

    return cut
