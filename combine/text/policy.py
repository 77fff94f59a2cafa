"""What a model's training data showed about its kind of text, beyond what the forests hold."""

from dataclasses import dataclass, field

SETTLED_WORDS = ("dictionary", "lexicon", "none")


@dataclass(frozen=True)
class EditPolicy:
    settled_words: str = "none"
    """Which words need no thought unless remembered otherwise: `dictionary` ones, the whole `lexicon`, or `none`."""
    names_stay: bool = True
    """A capitalized word inside a sentence changes only as the training pairs did, unless `questions_words`."""
    questions_words: bool = False
    """The ranker has a context network and has seen much clean text, so it may judge standard words and names too."""
    passes_plain_words: bool = False
    """Names and rare terms that look like no slip stay without being judged (native/rank/plainly_right.h), as do
    standard words that fit far better than their candidates or than their merger."""
    unknown_words_change: bool = False
    """Most words outside the lexicon needed a change, as in historical text."""
    merges: bool = True
    """Two tokens may become one word."""
    unbroken_text: bool = False
    """It had running text without sentence breaks, so such input is not taken for a list."""
    depth: int = 8
    """How many candidates each system gives for a token in running text."""
    least_for_words: float = 0.0
    """The confidence that it takes to change standard words or a number, unless the user sets a threshold."""
    least_for_numbers: float = 0.0
    """The same for a number alone, which no reader can restore once it is a word."""
    strips_accents: bool = True
    """The training pairs took accents off words. If not, no replacement may."""
    scripts: list[str] = field(default_factory=list)
    """Those of the lexicon and the training tokens, as Unicode's names of letters begin. Empty if unknown."""
    never_written: list[str] = field(default_factory=list)
    """Words that no edit may bring into a text, however likely they seem."""
    analogies: list[str] = field(default_factory=list)
    """See `combine.text.analogies`."""
    case_rules: dict[str, tuple[str, float]] = field(default_factory=dict)
    """See `combine.text.casing`."""

    @property
    def first_choice_decides(self) -> bool:
        """In an old document any word may be an old spelling, and the systems have learned which ones stay."""
        return self.unknown_words_change and self.unbroken_text
