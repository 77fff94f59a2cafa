"""Standard sentences with errors planted in them, and with unfamiliar words that must stay.

Tweets alone would teach the ranker that an unknown word is usually a name. In prose it is usually a misspelling.
"""

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence

from blockseg.languages import ENGLISH
from blockseg.lexicon import LISTED, Entry
from blockseg.phonetic import PhoneticSegmenter
from combine.text.corpus import Corpus, Labelled

SENTENCES, HEADINGS = 7000, 900
LEARNERS_SHARE, MADE_UP_SHARE, RARE_SHARE = 0.5, 0.09, 0.06
STOCK_NAMES = ("Tom", "Mary")


class Misspeller:
    """Respells one or two blocks by ear, or slips."""

    def __init__(self, rng: random.Random) -> None:
        self._rng = rng
        self._segmenter = PhoneticSegmenter(ENGLISH.pronunciations())
        self._spellings = defaultdict(list, {"": [""]})
        for block, sounds in self._segmenter.table.items():
            for sound in sounds[:2] if len(block) < 3 else ():
                self._spellings[sound] += [block] * (3 if len(block) == 1 else 1)

    def __call__(self, word: str) -> str:
        rng, pieces = self._rng, self._segmenter.pieces(word)
        blocks = [letters for letters, _ in pieces]
        for _ in range(rng.choice([1, 1, 2])):
            place = rng.randrange(1, len(blocks)) if len(blocks) > 1 else 0
            letters, phones = pieces[place]
            slip = rng.choice(["", letters[::-1], letters + "e", letters + letters[-1], letters[0]])
            blocks[place] = rng.choice(self._spellings.get(phones, [slip])) if rng.random() < 0.6 else slip
        return "".join(blocks)


def planted_errors(
    sentences: Sequence[Sequence[str]], errors: Corpus, words: Mapping[str, Entry], rare_words: Sequence[str]
) -> Corpus:
    """`errors` are learners' own, each used once. `rare_words` are right, but not among `words`."""
    rng, misspelled = random.Random(0), defaultdict(list)
    for token, answers in errors.tokens:
        misspelled[answers[0].lower()].append(token.lower())
    names = [word.title() for word in ENGLISH.pronunciations() if word.isalpha() and word not in words]
    misspell = Misspeller(rng)

    def planted(word: str) -> Labelled:
        token, plain = word, word.isalpha() and word.islower() and word in words
        if word in STOCK_NAMES:
            token = word = rng.choice(names)
        elif misspelled[word.lower()] and rng.random() < LEARNERS_SHARE:
            error = misspelled[word.lower()].pop()
            token = error.title() if word.istitle() else error
        elif plain and words[word].prior < -8.5 and rng.random() < RARE_SHARE:
            token = word = rng.choice(rare_words)
        elif plain and len(word) > 3 and rng.random() < MADE_UP_SHARE and (error := misspell(word)) not in words:
            token = error
        return Labelled(token, (word,))

    chosen = rng.sample([sentence for sentence in sentences if len(sentence) > 8], SENTENCES)
    rows = [list(map(planted, sentence)) for sentence in chosen]
    # Few of those sentences open with a long word, yet there a capital does not prove a name.
    long_words = [word for word, entry in words.items() if entry.kind == LISTED and entry.prior > -12 and len(word) > 6]
    for word in rng.sample(long_words, HEADINGS):
        error = misspelled[word].pop() if misspelled[word] else misspell(word)
        name = rng.choice(names)
        opening = (
            Labelled(name, (name,))
            if error in words or rng.random() < 0.4
            else Labelled(error.capitalize(), (word.capitalize(),))
        )
        rows.append(
            [opening, *(Labelled(other, (other,)) for other in rng.choice(chosen)[-rng.choice([1, 1, 3, 6]) :])]
        )
    return Corpus("Tatoeba sentences with planted errors", rows, has_breaks=True)
