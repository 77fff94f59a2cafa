"""Right text that looks wrong: names, quantities, product codes and code. The corpora have too little of each."""

import random
import re
import string
from collections.abc import Iterator, Sequence

_NAME_INSIDE = re.compile(r"(?<=[A-Za-z,] )[A-Z][a-z]+\b")
_RENAMED_SHARE, _UNLISTED_SHARE, _SHORT_NAME = 0.5, 0.3, 5
_TITLES = ("Dr", "Dr.", "Mr", "Mrs", "Ms", "Professor", "Lake", "Mount")
_PERSON = re.compile(r"\b(?:Tom|Mary|He|She)\b")
_COUNTED = re.compile(r"\b(?:an?|one|two|three|four|\d\d?) ((?:[a-z]+ ){0,3}[a-z]{3,})(?=[.,;]| and | or | of | with )")
_BULLETS = ("", "", "", "- ", "* ", "• ")
_THING = re.compile(r"(?<=\bmy )[a-z]{3,}\b|(?<=\bthe )[a-z]{4,}\b")
_IDENTIFIER = re.compile(r"(?<= )(?:[A-Za-z][a-z]+(?:[A-Z][a-z]+)+|\w+_\w+)(?=[ ,.])")
_DETERMINED = re.compile(r"\b(its|their|your|whose|the|an?|then|than|to) ([a-z]{3,})\b")
_PLACE_FOR_A_TERM = re.compile(r"\b(?:[Tt]he|an?|of|with|by) ([a-z]{4,})\b")
_POSSESSED = re.compile(r"\b(?:[Ii]ts|[Tt]heir|[Yy]our|whose) ([a-z]{3,})\b")
_CODE_SHARE = 0.15


class Names:
    """Draws names of any country. Short ones come often, since they are one slip from a word."""

    def __init__(self, listed: Sequence[str], also_errors: Sequence[str] = ()) -> None:
        """`also_errors` are names that people also write for a word, so that only their capital and place tell."""
        short = [name for name in listed if len(name) <= _SHORT_NAME]
        self._pools = [listed, listed, short, short, *[also_errors] * (2 * bool(also_errors))]

    def draw(self, rng: random.Random) -> str:
        first, second = rng.choices(rng.choice(self._pools), k=2)
        # No list has every name, and the forest must not come to think so.
        made_up = first[: (len(first) + 1) // 2] + second[len(second) // 2 :]
        return (made_up if rng.random() < _UNLISTED_SHARE else first).capitalize()

    def in_prose(self, line: str, rng: random.Random) -> str:
        return _NAME_INSIDE.sub(lambda name: self.draw(rng) if rng.random() < _RENAMED_SHARE else name[0], line)

    def as_people(self, line: str, rng: random.Random) -> str:
        """With one name or two, or a title and a name, for whoever the line is about."""
        forms = ("{0}", "{0} {1}", "{0} {1}", "{2} {0}")
        return _PERSON.sub(
            lambda _: rng.choice(forms).format(self.draw(rng), self.draw(rng), rng.choice(_TITLES)), line
        )


def quantities(lines: Sequence[str], count: int, rng: random.Random) -> Iterator[str]:
    """Items of a list, such as `2 ripe pears`, which begin with the digits that messages use for words."""
    for things in rng.choices([match[1] for line in lines for match in _COUNTED.finditer(line)], k=count):
        yield f"{rng.choice(_BULLETS)}{rng.choice('11122448')} {things}"


def with_product(line: str, brands: Sequence[str], rng: random.Random) -> str:
    """The line with a brand before one of its things, or a brand and a model such as `g4` in its place."""

    def product(thing: re.Match[str]) -> str:
        brand = rng.choice([str.lower, str.lower, str.title, str.upper])(rng.choice(brands))
        model = rng.choice(string.ascii_lowercase) + rng.choice("1234567824488")
        series = rng.choice(brands).title()
        return rng.choice([f"{brand} {thing[0]}", f"{brand} {model}", f"{brand} {series} {model}"])

    return _THING.sub(product, line, count=1)


def has_thing(line: str) -> bool:
    return bool(_THING.search(line))


def with_term(line: str, terms: Sequence[str], rng: random.Random) -> str:
    """The line with a technical term for one of its words after a determiner or a preposition."""
    places = list(_PLACE_FOR_A_TERM.finditer(line))
    start, end = rng.choice(places).span(1) if places else (0, 0)
    return line[:start] + rng.choice(terms) * bool(places) + line[end:]


def before_code(lines: Sequence[str], count: int, rng: random.Random) -> Iterator[str]:
    """Lines in which inline code follows a possessive, which the network then cannot tell from `it's` or `you're`."""
    matches = [match for line in lines if len(line) < 200 and (match := _POSSESSED.search(line))]
    for match in rng.choices(matches, k=count):
        start = match.start() if rng.random() < 0.3 else 0
        yield f"{match.string[start : match.start(1)]}`{match[1]}`{match.string[match.end() :]}"


def with_code(line: str, rng: random.Random) -> str:
    """The corpus has lost its markup. Inline code tells the network nothing, yet the words around it must stay."""
    line = _DETERMINED.sub(lambda found: f"{found[1]} `{found[2]}`" if rng.random() < _CODE_SHARE else found[0], line)
    return _IDENTIFIER.sub(r"`\g<0>`", line)
