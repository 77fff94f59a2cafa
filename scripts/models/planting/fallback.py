"""The planted text of the fallback: standard sentences with misspellings, and with unfamiliar words that must stay.

Tweets alone would teach the ranker that an unknown word is usually a name. In prose it is usually a misspelling.
"""

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence

from blockseg.languages import ENGLISH
from blockseg.lexicon import LISTED, Entry
from combine.text.corpus import Corpus, Labelled
from combine.training.planting.errors import slip
from planting.by_ear import ByEar

SENTENCES, HEADINGS = 7000, 900
FEWEST_TOKENS = 9
LEARNERS_SHARE, MADE_UP_SHARE, RARE_SHARE = 0.5, 0.09, 0.06
"""Of the words that can be so replaced: by a learner's error, by a made-up one, and by a rare right word."""
BY_EAR_SHARE = 0.6
"""Of the made-up errors. The others are slips."""
NAME_SHARE = 0.4
"""Of the headings, which open with a name that stays."""
COMMONEST_REPLACED_WORD, RAREST_OPENING_WORD = -8.5, -12
"""Log priors."""
STOCK_NAMES = ("Tom", "Mary")


def planted_errors(
    sentences: Sequence[Sequence[str]], learners: Corpus, words: Mapping[str, Entry], rare_words: Sequence[str]
) -> Corpus:
    """Each error of `learners` is used once. `rare_words` are right, but not among `words`."""
    rng, by_ear, misspelled = random.Random(0), ByEar(), defaultdict(list)
    for token, answers in learners.tokens:
        misspelled[answers[0].lower()].append(token.lower())
    names = [word.title() for word in ENGLISH.pronunciations() if word.isalpha() and word not in words]

    def misspell(word: str) -> str:
        return by_ear(word, rng) if rng.random() < BY_EAR_SHARE else slip(word, rng)

    def planted(word: str) -> Labelled:
        token, is_plain = word, word.isalpha() and word.islower() and word in words
        if word in STOCK_NAMES:
            token = word = rng.choice(names)
        elif misspelled[word.lower()] and rng.random() < LEARNERS_SHARE:
            error = misspelled[word.lower()].pop()
            token = error.title() if word.istitle() else error
        elif is_plain and words[word].prior < COMMONEST_REPLACED_WORD and rng.random() < RARE_SHARE:
            token = word = rng.choice(rare_words)
        elif is_plain and len(word) > 3 and rng.random() < MADE_UP_SHARE and (error := misspell(word)) not in words:
            token = error
        return Labelled(token, (word,))

    def opening(word: str) -> Labelled:
        error, name = misspelled[word].pop() if misspelled[word] else misspell(word), rng.choice(names)
        if error in words or rng.random() < NAME_SHARE:
            return Labelled(name, (name,))
        return Labelled(error.capitalize(), (word.capitalize(),))

    chosen = rng.sample([sentence for sentence in sentences if len(sentence) >= FEWEST_TOKENS], SENTENCES)
    rows = [list(map(planted, sentence)) for sentence in chosen]
    # Few of those sentences open with a long word, yet there a capital does not prove a name.
    common = (word for word, entry in words.items() if entry.kind == LISTED and entry.prior > RAREST_OPENING_WORD)
    for word in rng.sample([word for word in common if len(word) > 6], HEADINGS):
        rest = rng.choice(chosen)[-rng.choice([1, 1, 3, 6]) :]
        rows.append([opening(word), *(Labelled(other, (other,)) for other in rest)])
    return Corpus("Tatoeba sentences with planted errors", rows, has_breaks=True)
