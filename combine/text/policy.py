"""Every setting that changes a model's answers, beyond what its forests hold. The manifest keeps them.

The defaults here are what a newly trained model gets. A saved model has its own values, so a default may change freely.
Evidence, leads and frequencies are natural logarithms. native/text/policy.h has the same fields under the same names,
and `combine.rank.gates` says which gate reads which.
"""

from dataclasses import dataclass, field, replace

SETTLED_WORDS = ("dictionary", "lexicon", "none")


@dataclass(frozen=True)
class Trust:
    """When a word counts as standard."""

    kept_often: int = 6
    """Training text settles a token that it keeps this often,"""
    weight_of_a_change: int = 4
    """and so many times as often again for each time that it changes the token."""
    common_prior: float = -14.5
    """A word that only large dictionaries list is trusted from this frequency: once in two million words."""


@dataclass(frozen=True)
class Draft:
    """A small network screens careful sentences first, and the full one reads only what that doubts."""

    evidence_in_careful_text: float = 3.0
    """What a word needs, in a sentence without a likely error, to have any chance of being changed."""
    margin: float = 3.0
    """The draft doubts a word whose evidence comes this close to that or, in other sentences, to the screening's."""
    margin_if_often_wrong: float = 6.5
    often_wrong: float = 0.025
    """So many changes for each time kept make a word often wrong, as `to` is."""
    words: int = 6
    """It reads a sentence with so many screened words, and as many again for each likely error in lower case."""
    faint: float = 0.1
    """Once a change is this likely, or passes a lower threshold, the full network reads its whole sentence."""


@dataclass(frozen=True)
class Filter:
    """The gates that only save time. One that is None or False lets every token through."""

    screening: bool = True
    """A common standard word is judged only if `Screening` suspects it."""
    draft: Draft | None = Draft()
    """It applies only to a model that has a draft network."""
    triage: bool = True
    """It applies only to a model that has a triage forest."""


@dataclass(frozen=True)
class Screening:
    """How the network questions a common standard word. Evidence is a confusion's lead in fit, plus its log odds."""

    least_evidence: float = 0.5
    """It makes the word a suspect."""
    evidence_of_a_guess: float = 6.0
    """From here on, the word's neighbours are screened again with the confusion in its place."""
    prior_weight: float = 0.4
    """A rare word is likelier to be a mistake for a common one than the reverse. This weighs the gain in prior,"""
    most_prior_gain: float = 8.0
    """up to this gain."""
    remembered_odds: float = 1.0
    """The log odds of a confusion that the training pairs show, less the log of times kept for each time changed."""
    most_changes: float = 0.5
    """A word that the training pairs changed more often than this, for each time kept, is judged unscreened."""


@dataclass(frozen=True)
class Guessing:
    """When a token's neighbours read it as its likeliest replacement."""

    likely: float = 0.5
    """The probability that the replacement needs,"""
    gain: float = 3.0
    """with this gain in frequency,"""
    gain_if_remembered: float = 1.0
    """or this one if the training pairs hold the token."""
    gain_of_a_revision: float = 7.5
    """A token that mostly stays is read as its usual change if that gains so much in fit and prior together."""


@dataclass(frozen=True)
class ShortlistLimits:
    size: int = 4
    """The most candidates that the second forest weighs, remembered ones apart."""
    least_probability: float = 0.02
    """What all but the best need."""
    shortest_run_together: int = 6
    """From this many letters on, a token's best split is a candidate, in a model that judges standard words."""


@dataclass(frozen=True)
class Building:
    """Candidates that the lexicon need not hold, since they are built from a token that is no standard word."""

    respellings: dict[str, str] = field(default_factory=dict)
    """Letters that may have been written for others, with those others."""
    most_respelled: int = 2
    linking_letters: list[str] = field(default_factory=list)
    """What may join the parts of a compound. Without any, no token is read as one."""
    most_mended: int = 4
    """How many compounds are offered that differ from the token in one part."""
    most_parts: int = 4
    shortest_part: int = 3
    prior_of_a_short_part: float = -12.0
    """What a part of that length needs."""
    long_part: int = 8
    """From this many letters on, a part may be two edits from the right one."""
    fewest_compounds: int = 3
    """A stem that is no word can be a part if so many compounds of the lexicon begin with it."""


@dataclass(frozen=True)
class EditPolicy:
    settled_words: str = "none"
    """Which words need no thought unless remembered otherwise: `dictionary` ones, the whole `lexicon`, or `none`."""
    names_stay: bool = True
    """A capitalized word inside a sentence changes only as the training pairs did, unless `judges_standard_words`."""
    name_parts_stay: bool = True
    """With `names_stay`: a first name or a code such as `B4` changes only if the user has taught that.

    It guards a model whose forests have seen too few names to tell them from slips.
    """
    judges_standard_words: bool = False
    """The ranker has a context network and has seen much clean text, so it may judge standard words and names too."""
    unknown_words_change: bool = False
    """Most words outside the lexicon needed a change, as in historical text."""
    shortest_open_part: int = 5
    """A shorter part of a word with hyphens never changes. Such parts are often prefixes, which no word list has."""
    merges: bool = True
    """Two tokens may become one word."""
    unbroken_text: bool = False
    """It had running text without sentence breaks, so such input is not taken for a list."""
    depth: int = 8
    """How many candidates each system gives for a token in running text."""
    least_for_words: float = 0.0
    """The confidence that it takes to change standard words or a number, unless the user sets a threshold."""
    least_for_numbers: float = 0.0
    """The same for a number alone. Only models of format 2 have it: newer forests have learned which numbers stay."""
    taught_confidence: float = 0.99
    """What the answers that the user has taught for a token get together, whatever the forest says."""
    settled_confidence: float = 0.9
    """What an answer gets that a system insists on."""
    strips_accents: bool = True
    """The training pairs took accents off words. If not, no replacement may."""
    scripts: list[str] = field(default_factory=list)
    """Those of the lexicon and the training tokens, as Unicode's names of letters begin. Empty if unknown."""
    vowels: str = "aeiouy"
    """Without accents, as the forests' features count them."""
    one_letter_words: str = "ai"
    """The letters that the features do not count as stray ones when they stand alone."""
    never_written: list[str] = field(default_factory=list)
    """Words that no edit may bring into a text, however likely they seem."""
    obscenities: list[str] = field(default_factory=list)
    """Words that a standard word never becomes, unless the user has taught that."""
    regional_words: list[str] = field(default_factory=list)
    """Words that show a line to be in a region's own standard, as `vos` does, where other forms are right too."""
    analogies: list[str] = field(default_factory=list)
    """See `combine.text.analogies`."""
    case_rules: dict[str, tuple[str, float]] = field(default_factory=dict)
    """See `combine.text.casing`."""
    trust: Trust = Trust()
    filter: Filter = Filter()
    screening: Screening = Screening()
    guessing: Guessing = Guessing()
    shortlist: ShortlistLimits = ShortlistLimits()
    building: Building | None = None

    @property
    def first_choice_decides(self) -> bool:
        """In an old document any word may be an old spelling, and the systems have learned which ones stay."""
        return self.unknown_words_change and self.unbroken_text


def with_usual_cut_offs(policy: EditPolicy) -> EditPolicy:
    """The policy with the cut-offs that suit its kind of text and of ranker."""
    if policy.unknown_words_change:
        # In an old spelling, many a standard word stands for another.
        policy = replace(policy, screening=replace(policy.screening, least_evidence=-2.0))
    if policy.judges_standard_words:
        # A context network can choose among more candidates.
        policy = replace(policy, shortlist=replace(policy.shortlist, size=6, least_probability=0.004))
    return policy
