"""Builds a model's lexicon from word lists, frequencies, standard text and the training pairs."""

import heapq
import math
import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import chain, compress, islice, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from blockseg.errors import InputError
from blockseg.languages import Language, profile
from blockseg.languages.elision import host_of
from blockseg.lexicon import ATTESTED, LISTED, NAME, Entry, Lexicon, read_entries, spelling_frequencies
from blockseg.progress import log
from combine.context.capitals import is_inside_sentence, needs_capital
from combine.formats.lists.wordlists import is_hunspell, read_word_list
from combine.text.casing import plainly_typed
from combine.text.corpus import StandardText, with_whole_compounds
from combine.text.examples import Examples
from combine.text.marks import with_plain_marks
from combine.text.protection.patterns import LONGEST_TOKEN

_FREQUENCY_LIST = 150_000
"""How many of wordfreq's spellings serve as words where there is no list."""
_MOST_EXPANDED_FORMS = 600_000
"""Of a Hunspell dictionary. Each word costs time and memory in every system, and Italian expands to three million."""
_ENDING = 4
"""So many last letters tell `feriremmo`, an everyday form, from `feriscimele`."""
_FLOOR = 2e-9
"""The probability of a word that nobody has counted: a little below the rarest that wordfreq has."""
_UNCOUNTED_MASS, _FEWEST_WORDS = 0.05, 10_000
"""Without wordfreq, such words share this probability, among at least so many."""
_USERS_PRIOR = -12.0
"""A word that the user adds to a model is at least as likely as an everyday one."""
_TRUST_IN_TEXT, _TRUST_IN_PAIRS = 1_000_000, 30_000
"""With this many words, a source weighs as much as the rest."""
_DISCOUNT = 0.75
"""Taken from each count in the pairs, since a word seen once is rarer than it seems."""
_HAS_LETTER = re.compile(r"[^\W\d_]")
_IS_CODE = re.compile(r"^[-.#$%&<]|[@/\\=]")
"""Finds the links, handles, options and tags among the tokens of a text."""


class _Known(NamedTuple):
    """What the lists say, before any text."""

    entries: Mapping[str, Entry]
    frequencies: Mapping[str, float]
    list_counts: Mapping[str, float]


def general_entries(lang: str, lists: Sequence[Path], texts: StandardText, encoding: str | None) -> dict[str, Entry]:
    """What is known without the pairs. Word lists replace wordfreq's list; they add to a built-in dictionary."""
    return _with_text(_from_lists(lang, lists, encoding), texts.sentences, profile(lang))


def general_and_seen_entries(
    lang: str, lists: Sequence[Path], texts: StandardText, encoding: str | None
) -> tuple[dict[str, Entry], dict[str, Entry] | None]:
    """`general_entries`, and the same without the lines that are held back, if any are."""
    known, language = _from_lists(lang, lists, encoding), profile(lang)
    seen = _with_text(known, texts.seen_sentences, language) if texts.held_back else None
    return _with_text(known, texts.sentences, language), seen


def _from_lists(lang: str, lists: Sequence[Path], encoding: str | None) -> _Known:
    counted, language = spelling_frequencies(lang), profile(lang)
    dictionary, fold = language.dictionary, language.fold
    entries = {fold(entry.written): entry for entry in read_entries(dictionary)} if dictionary else {}
    counted |= {word: math.exp(entry.prior) for word, entry in entries.items()}
    if not entries and not lists:
        common = islice(
            (word for word in counted if _is_word(word) and not re.search(r"[\d._]", word)), _FREQUENCY_LIST
        )
        entries = {fold(word): Entry(word, 0, 0) for word in common}

    list_counts: dict[str, float] = defaultdict(float)
    for path in lists:
        found = {
            written: count for written, count in read_word_list(path, encoding, lang=lang).items() if _is_word(written)
        }
        if not found:
            raise InputError(f"{path}: holds no words; give one word a line, or a Hunspell .dic file")
        if is_hunspell(path) and len(found) > _MOST_EXPANDED_FORMS:
            log.info("%s: has %d forms, of which the likeliest %d are taken", path, len(found), _MOST_EXPANDED_FORMS)
            found = dict.fromkeys(likeliest_forms(list(found), counted, _MOST_EXPANDED_FORMS))
        # Lower case first: `bill` is a word even if `Bill` is listed too.
        for written, count in sorted(found.items(), key=lambda item: not item[0].islower()):
            word = fold(written)
            entries.setdefault(word, Entry(written, 0, LISTED + NAME * (not written.islower())))
            list_counts[word] += count or 0
    if lists and language.elides:
        elided = [word for word in counted if host_of(word) in entries and word not in entries]
        entries |= {word: Entry(word, 0, 0) for word in elided}
    return _Known(entries, counted, list_counts)


def _with_text(listed: _Known, sentences: Sequence[Sequence[str]], language: Language) -> dict[str, Entry]:
    entries, counted, fold = dict(listed.entries), listed.frequencies, language.fold
    lines = [with_whole_compounds(sentence) for sentence in sentences]
    forms = Counter(chain.from_iterable(lines))
    capitals = _needed_capitals(lines, language, fewest=1)
    text_counts: dict[str, float] = defaultdict(float)
    for written in forms:
        if not _is_word(written) or _IS_CODE.search(written):
            continue
        word = fold(written)
        known = entries.get(word, Entry(word, 0, 0))
        if not known.kind and word in capitals:
            known = Entry(capitals[word], 0, NAME)
        entries[word] = known._replace(kind=known.kind | ATTESTED)
        text_counts[word] += forms[written]

    sources = [(counted, 1.0, float(bool(counted)))]
    for counts, trust in ((listed.list_counts, 0), (text_counts, _TRUST_IN_TEXT)):
        if total := sum(counts.values()):
            sources.append((counts, total, total / (total + trust)))
    whole = sum(weight for _, _, weight in sources) or 1
    floor = _FLOOR if counted else _UNCOUNTED_MASS / max(len(entries), _FEWEST_WORDS)

    mass = np.zeros(len(entries))
    for counts, total, weight in sources:
        # A listed word may have a ß that the profile did not put back into wordfreq's key.
        mass += weight * np.array([counts.get(word) or counts.get(word.casefold(), 0) for word in entries]) / total
    priors = np.log(np.maximum(mass / whole, floor)).tolist()
    return {
        word: Entry(entry.written, prior, entry.kind)
        for (word, entry), prior in zip(entries.items(), priors, strict=True)
    }


def likeliest_forms(forms: Sequence[str], counted: Container[str], limit: int) -> list[str]:
    """Those that have been counted, then those whose ending mostly belongs to counted forms, then the shortest."""
    endings = Counter(form[-_ENDING:] for form in forms)
    seen = {form for form in forms if form.lower() in counted}
    seen_endings = Counter(form[-_ENDING:] for form in seen)
    share = {ending: seen_endings[ending] / total for ending, total in endings.items()}
    return heapq.nsmallest(limit, forms, key=lambda form: (form not in seen, -share[form[-_ENDING:]], len(form)))


def with_pairs(general: Mapping[str, Entry], examples: Examples, language: Language) -> list[Entry]:
    """The whole lexicon."""
    counts, capitals = _word_counts(examples), _usual_capitals(examples, language)
    capitals |= {word: written for word, written in examples.capitals.items() if word not in general}
    words = list({**general, **counts})
    priors, kinds = _mix(words, general, counts)
    written = [general[word].written if word in general else word for word in words]
    return [
        Entry(capitals.get(word, word) if form == word else form, prior, kind)
        for word, form, prior, kind in zip(words, written, priors.tolist(), kinds.tolist(), strict=True)
    ]


def with_added_pairs(known: Iterable[Entry], examples: Examples, language: Language) -> list[Entry]:
    """The whole lexicon, for `--base`. Of two entries for one word, the later counts."""
    entries = {language.fold(entry.written): entry for entry in known}
    for word in examples.standard_words():
        entry = entries.get(word, Entry(examples.capitals.get(word, word), _USERS_PRIOR, 0))
        entries[word] = Entry(entry.written, max(entry.prior, _USERS_PRIOR), entry.kind | ATTESTED)
    return list(entries.values())


def as_seen_from(lexicon: Lexicon, general: Mapping[str, Entry], examples: Examples) -> Lexicon:
    """The lexicon as it would be if `examples` were all the pairs."""
    return lexicon.reweighted(*_mix(list(lexicon.words), general, _word_counts(examples)))


def known_words(lexicon: Lexicon) -> list[str]:
    """Its words, without those that `as_seen_from` has hidden."""
    return list(compress(lexicon.words, np.isfinite(lexicon.prior).tolist()))


def _mix(words: Sequence[str], general: Mapping[str, Entry], counts: Counter[str]) -> tuple[np.ndarray, np.ndarray]:
    absent = Entry("", -math.inf, 0)
    known = [general.get(word, absent) for word in words]
    seen = np.array([counts.get(word, 0) for word in words])
    total = counts.total() + _TRUST_IN_PAIRS
    mass = np.exp([entry.prior for entry in known]) * _TRUST_IN_PAIRS + np.maximum(seen - _DISCOUNT, 0)
    with np.errstate(divide="ignore"):
        priors = np.log(mass / total).astype(np.float32)
    return priors, (np.array([entry.kind for entry in known], int) | ATTESTED * (seen > 0)).astype(np.uint8)


def _word_counts(examples: Examples) -> Counter[str]:
    return Counter({word: count for word, count in examples.standard_words().items() if _is_word(word)})


def _usual_capitals(examples: Examples, language: Language) -> dict[str, str]:
    """Those of the standard side of the pairs, where one sighting says too little.

    A list of tokens shows none, since any of them may have begun a sentence.
    """
    lines = [" ".join(one.written_answers).split() for one in examples.sentences if not one.sentence.isolated]
    return _needed_capitals(lines, language, fewest=2)


def _needed_capitals(lines: Sequence[Sequence[str]], language: Language, *, fewest: int) -> dict[str, str]:
    """For each folded word that needs capitals, its commonest form. It must have had that inside `fewest` sentences."""
    small, capitalized, usual = Counter[str](), Counter[str](), dict[str, str]()
    for written, count in Counter(chain.from_iterable(lines)).items():
        small[language.fold(written)] += count * written.islower()
    inside = Counter(
        written
        for line in lines
        for before, written in pairwise(line)
        if not written.islower() and written.lower() != written and is_inside_sentence(before)
    )
    for written, count in inside.most_common():
        capitalized[word := language.fold(written)] += count
        if count >= fewest:
            usual.setdefault(word, plainly_typed(written))
    return {word: form for word, form in usual.items() if needs_capital(capitalized[word], small[word], language)}


def _is_word(text: str) -> bool:
    is_visible = text.isprintable() or with_plain_marks(text).isprintable()
    return len(text) <= LONGEST_TOKEN and is_visible and " " not in text and bool(_HAS_LETTER.search(text))
