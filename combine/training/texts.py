"""Reads the files given with `--text`: plain sentences, CoNLL-U, or a ready language model."""

import gzip
import re
import shutil
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from blockseg.errors import InputError
from blockseg.languages import Language, profile
from blockseg.progress import log
from blockseg.textfile import read_lines
from combine.context.ngrams import TEXT_MODEL, WORD_ORDER
from combine.formats.records.conllu import read_annotated
from combine.text.corpus import InnerHyphen, StandardText
from combine.text.examples import stable_hash
from combine.text.tokenizer import Tokenizer, joiners_of
from combine.text.tokens import Sentence
from smt.ngram import open_kenlm, write_arpa

_MOST_TOKENS = 5_000_000
"""Kept in memory, for the lexicon and the n-gram models. The network reads all of the text, from its files."""
_FEWEST_TOKENS_FOR_A_NETWORK = 20_000
_HELD_BACK_EVERY, _ENOUGH_HELD_BACK = (16, 8, 4), 80_000
"""One line in so many is held back: as few as give that many tokens. The first is the share of `is_held_back`."""
_LINES_TOGETHER = 1000
_INNER_HYPHEN = InnerHyphen("-")


class _Line(NamedTuple):
    text: str
    tokens: list[str]
    annotated: list[tuple[str, str, str]] | None


def read_texts(paths: Sequence[Path], lang: str, encoding: str | None, *, for_network: bool = False) -> StandardText:
    """`for_network` holds lines back, if the text is long enough to train one on."""
    ready = [path for path in paths if _is_language_model(path)]
    if len(ready) > 1:
        raise InputError(f"{ready[1]}: is a second ready language model; give --text only one")
    lines = _even_sample(line for path in paths if path not in ready for line in _tokenized(path, lang, encoding))
    held_back = dict.fromkeys(_held_back(lines) if for_network else ())
    return StandardText(
        sentences=[line.tokens for line in lines],
        annotated=[line.annotated for line in lines if line.annotated],
        ready_model=ready[0] if ready else None,
        held_back=list(held_back),
        seen_sentences=[line.tokens for line in lines if line.text not in held_back],
    )


def _held_back(lines: Sequence[_Line]) -> list[str]:
    tokens = sum(len(line.tokens) for line in lines)
    if tokens < _FEWEST_TOKENS_FOR_A_NETWORK:
        return []
    every = next((every for every in _HELD_BACK_EVERY if tokens >= every * _ENOUGH_HELD_BACK), _HELD_BACK_EVERY[-1])
    return [line.text for line in lines if stable_hash(line.text, "held back") % every == 0]


def seen_lines(paths: Sequence[Path], texts: StandardText, lang: str, encoding: str | None) -> Iterator[str]:
    """All lines that are not held back, read again from the files. From a pipe, only those that `texts` has kept."""
    if not all(path.is_file() for path in paths):
        yield from map(" ".join, texts.seen_sentences)
        return
    held_back = set(texts.held_back)
    for path in paths:
        if not _is_language_model(path):
            yield from (text for text, _ in _lines(path, lang, encoding) if text not in held_back)


def _lines(path: Path, lang: str, encoding: str | None) -> Iterator[tuple[str, list[tuple[str, str, str]] | None]]:
    """Each line or sentence, with its annotation if it has one."""
    if ".conllu" in path.suffixes:
        sentences = read_annotated(path, encoding, lang=lang)
        composed = ([(_composed(form), _composed(lemma), tag) for form, lemma, tag in words] for words in sentences)
        return ((" ".join(form for form, _, _ in words), words) for words in composed)
    return ((_composed(line), None) for line in read_lines(path, encoding, lang=lang))


def _composed(text: str) -> str:
    """Without soft hyphens, which say only where a line may break."""
    return unicodedata.normalize("NFC", text).replace("\u00ad", "")


def _tokenized(path: Path, lang: str, encoding: str | None) -> Iterator[_Line]:
    """Plain text is cut as normalizing cuts it, so that the models learn the tokens that they will be asked about."""
    tokenizer, lines, is_empty = Tokenizer(profile(lang)), _lines(path, lang, encoding), True
    while batch := list(islice(lines, _LINES_TOGETHER)):
        cut = [text.split() if annotated else [] for text, annotated in batch]
        for number, sentence in tokenizer.numbered_sentences("" if annotated else text for text, annotated in batch):
            cut[number] += _forms(sentence)
        for (text, annotated), tokens in zip(batch, cut, strict=True):
            if tokens:
                is_empty = False
                yield _Line(text, tokens, annotated)
    if is_empty:
        raise InputError(f"{path}: holds no text; give standard sentences, one a line")


def _forms(sentence: Sentence) -> list[str]:
    """Its tokens as written, but for inline code and the like, which no model reads."""
    tokens = list(sentence.tokens)
    forms = [token.folded if token.rule.is_one_token else token.written for token in tokens]
    if "-" in forms:
        for position in joiners_of(tokens, sentence.offsets):
            if forms[position] == "-":
                forms[position] = _INNER_HYPHEN
    return list(filter(None, forms))


def _even_sample(lines: Iterable[_Line]) -> list[_Line]:
    """All lines, or every second, or every fourth and so on: as many as fit."""
    kept, tokens, step = [], 0, 1
    for number, line in enumerate(lines):
        if number % step == 0:
            kept.append(line)
            tokens += len(line.tokens)
            if tokens > _MOST_TOKENS:
                kept, step = kept[::2], 2 * step
                tokens = sum(len(one.tokens) for one in kept)
    if step > 1:
        log.info("The lexicon and the n-gram models take one line in %d of this long text", step)
    return kept


def write_text_model(texts: StandardText, language: Language, most_ngrams: int, folder: Path) -> None:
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
        folded = cache(language.fold)
        sentences = (list(filter(None, map(folded, sentence))) for sentence in texts.seen_sentences)
        write_arpa(target, sentences, WORD_ORDER, most_ngrams)


def _is_language_model(path: Path) -> bool:
    try:
        with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
            head = file.read(1000)
    except OSError:
        return False  # the reader of plain text explains it
    return head.startswith(b"mmap lm ") or bool(re.search(rb"^\\data\\\s+ngram", head, re.MULTILINE))
