"""Elided words, such as French `c'est` and Italian `l'anno`, which wordfreq counts as two.

Its lists do hold the slips that lack the apostrophe: `cest`, `lanno`. People make that slip at a steady rate, so it
tells which elisions there are, and how common each is.
"""

from collections.abc import Mapping
from typing import NamedTuple

_RIGHT_FOR_EACH_SLIP = 400
"""About as many `c'est`, `j'ai`, `qu'il` and `l'homme` are written for each one without its apostrophe."""
_SHARE_WITHOUT_EVIDENCE = 0.05
"""Where no slip tells, an elision is taken to be this much as common as the rarer of its parts."""
_HOST = tuple("aàâeéèêhiíìîoóòôœuúùûy")
"""How a word begins before which a vowel is dropped."""
_SHORTEST_OPEN_HOST = 3
"""Joined to a shorter word, an article mostly gives another word or an abbreviation by chance."""


class Elision(NamedTuple):
    articles: tuple[str, ...]
    """They may stand before any word."""
    pronouns: Mapping[str, str]
    """The others, each with the words that it commonly stands before, separated by spaces."""
    homographs: str = ""
    """Those combinations of `pronouns` that are words without their apostrophe too."""

    def restored(self, counted: Mapping[str, float]) -> dict[str, float]:
        """wordfreq's list with the elided words, and without the slips that are certain to be none."""
        spellings = dict(counted)
        for host, frequency in counted.items():
            if len(host) >= _SHORTEST_OPEN_HOST and host.startswith(_HOST):
                for article in self.articles:
                    # A higher estimate means that the slip is a word of its own, as `larme` is.
                    if 0 < (estimate := _RIGHT_FOR_EACH_SLIP * counted.get(article + host, 0)) <= frequency:
                        spellings[f"{article}'{host}"] = estimate
        for pronoun, hosts in self.pronouns.items():
            for host in hosts.split():
                most, slip = min(counted[pronoun], counted[host]), pronoun + host
                if slip in self.homographs.split() or slip not in counted:
                    spellings[f"{pronoun}'{host}"] = most * _SHARE_WITHOUT_EVIDENCE
                else:
                    spellings[f"{pronoun}'{host}"] = min(most, _RIGHT_FOR_EACH_SLIP * spellings.pop(slip))
        return spellings


def host_of(word: str) -> str | None:
    """`homme` for `l'homme`."""
    before, _, after = word.rpartition("'")
    return after if before and after.startswith(_HOST) else None
