"""Spanish with `g` for `j` and `r` for `rr`, and with voseo, which is right.

Where people say `vos`, a command with a pronoun has no accent: `esperame`. Elsewhere that is `espérame` with its accent
lost. Only the rest of the line can tell, so the same lines are planted once in each way.
"""

import random
import re
from collections.abc import Iterator, Mapping

from blockseg.lexicon import Entry
from blockseg.spelling import without_accents
from combine.text.examples import Example
from combine.training.planting.built_words import ALWAYS, WORD, lines_with
from combine.training.planting.errors import drop_marks
from combine.training.planting.sentences import Source
from planting.by_rule import ByRule, Rule
from planting.messages import Careful

_VERB_ENDING = re.compile("(?<=..[eio])j(?=(o|a|as|an|amos)$)")
BY_EAR = ByRule(
    [
        Rule(2, "g(?=[eiéí])", "j"),
        Rule(2, "j(?=[eiéí])", "g"),
        # A verb keeps the letter of its infinitive.
        Rule(4, _VERB_ENDING.pattern, "g"),
        Rule(2, "rr", "r"),
        Rule(2, "(?<=[lns])r", "rr"),
    ]
)
_BY_EAR_LINES, _BY_EAR_RATE, _VOSEO_LINES = 1200, 0.7, 400
_COMMAND_LINES = 1200
"""More than those with voseo, since the corpus has such commands of its own in lines that do not show it."""
_COMMON = -9.5
"""The prior of a word whose errors the pairs have shown often enough."""
_USED_WITH_VOS = -13.5
"""The frequency of a verb's form."""
_COMMANDS, _SHORT_LINE = 300, 10
_ONE_SENTENCE = re.compile(r"[\w ,]+\.")
_PRONOUNS = ("me", "te", "lo", "la", "le", "nos", "los", "las", "les")
_STRESSED = {"a": "á", "e": "é", "i": "í"}
_STEM_CHANGES = (("e", "ie"), ("o", "ue"), ("e", "i"), ("u", "ue"))
_SHORTEST_VERB, _VERBS_THAT_SHOW_VOSEO = 5, 400
_IRREGULAR = {"tú": "vos", "eres": "sos"}


class Voseo:
    """The forms that go with `vos`, made from the infinitives in a lexicon."""

    def __init__(self, entries: Mapping[str, Entry]) -> None:
        verbs = [word for word, entry in entries.items() if entry.kind and _is_infinitive(word, entries)]
        verbs.sort(key=lambda verb: -entries[verb].prior)
        self.present = dict(_IRREGULAR)
        """For a form that goes with `tú`, that which goes with `vos`."""
        self.commands: dict[str, str] = {}
        """The same for commands with a pronoun."""
        self.forms: set[str] = set()
        """All that are right with `vos`."""
        for rank, verb in enumerate(verbs):
            stem, vowel = verb[:-2], verb[-2]
            present = f"{stem}{_STRESSED[vowel]}s"
            self.forms |= {present, *(stem + vowel + pronoun for pronoun in _PRONOUNS)}
            for stressed in _stressed_stems(stem):
                base = stressed + ("a" if vowel == "a" else "e")
                # `estás` goes with both, and `vivís` with `vosotros` too.
                if rank < _VERBS_THAT_SHOW_VOSEO and f"{base}s" in entries and vowel != "i" and verb != "estar":
                    self.present.setdefault(f"{base}s", present)
                for pronoun in _PRONOUNS:
                    self.commands.setdefault(base + pronoun, stem + vowel + pronoun)
        accented = (word for word in entries if not word.isascii())
        self.commands = {word: form for word in accented if (form := self.commands.get(without_accents(word)))}

    def __call__(self, line: str) -> str:
        """A line that addresses someone as `tú`, as it would be with `vos`."""

        def converted(word: re.Match[str]) -> str:
            form = self.present.get(word[0].lower()) or self.commands.get(word[0].lower())
            return word[0] if not form else form if word[0].islower() else form.capitalize()

        return WORD.sub(converted, line)


def _is_infinitive(word: str, entries: Mapping[str, Entry]) -> bool:
    if len(word) < _SHORTEST_VERB or not word.endswith(("ar", "er", "ir")):
        return False
    return word[:-2] + ("amos" if word.endswith("ar") else "imos") in entries


def _stressed_stems(stem: str) -> Iterator[str]:
    """As it is, and with each change that its last vowel might undergo."""
    yield stem
    for vowel, changed in _STEM_CHANGES:
        yield re.sub(f"{vowel}(?=[^aeiou]+$)", changed, stem)


def spanish_errors(careful: Careful) -> Iterator[Example]:
    lexicon, rng = careful.lexicon, careful.materials.rng
    voseo = Voseo({word: Entry(word, lexicon.log_prior(word), lexicon.kind(word)) for word in lexicon.words})

    def is_at_risk(word: str) -> bool:
        return word in lexicon and lexicon.log_prior(word) < _COMMON and BY_EAR.applies(word)

    def by_ear(word: str, rng: random.Random) -> str:
        return BY_EAR(word, rng) if is_at_risk(word) else word

    def command_without_accent(word: str, rng: random.Random) -> str:
        return drop_marks(word, rng) if word in voseo.commands else word

    lines = lines_with(is_at_risk, careful.lines, _BY_EAR_LINES)
    lines += lines_with(lambda word: is_at_risk(word) and _VERB_ENDING.search(word), careful.lines, _BY_EAR_LINES)
    yield from careful.with_errors(lines, Source(by_ear, _BY_EAR_RATE, by_length=False), any_word=True)
    lines = _addressing_and_commanding(voseo, careful, rng)
    yield from careful.unchanged(map(voseo, lines[:_VOSEO_LINES]), fragments=0)
    lost_accent = Source(command_without_accent, ALWAYS, by_length=False)
    yield from careful.with_errors(lines, lost_accent, any_word=True, real_words=True)


def _addressing_and_commanding(voseo: Voseo, careful: Careful, rng: random.Random) -> list[str]:
    """Few lines have both a verb for `tú` and a command, so short ones are joined, and given other commands."""
    lexicon = careful.lexicon

    def is_verb(word: str) -> bool:
        # `casas` may be a noun, but a form that people do write with `vos` is mostly a verb.
        return word in voseo.present and lexicon.log_frequency(voseo.present[word]) > _USED_WITH_VOS

    def other_command(word: re.Match[str]) -> str:
        return rng.choice(commands) if word[0] in voseo.commands else word[0]

    commands = sorted(voseo.commands, key=lexicon.log_prior)[-_COMMANDS:]
    short = [line for line in careful.lines if line.count(" ") < _SHORT_LINE and _ONE_SENTENCE.fullmatch(line)]
    clauses = [line[0].lower() + line[1:-1] for line in short]
    addressing = lines_with(is_verb, clauses, _VOSEO_LINES)
    commanding = lines_with(voseo.commands.__contains__, clauses, _VOSEO_LINES)
    lines = []
    for _ in range(_COMMAND_LINES):
        both = [rng.choice(addressing), WORD.sub(other_command, rng.choice(commanding))]
        lines.append(lexicon.language.capitalized(", ".join(rng.sample(both, 2))) + ".")
    return lines
