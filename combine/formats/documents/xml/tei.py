"""TEI, as the Text Creation Partnership and other editions use it.

Nothing of the source is replaced. A change puts markup round the word as it stands, with any markup of its own:

    <hi>L</hi>oue    becomes    <choice><orig><hi>L</hi>oue</orig><reg>Love</reg></choice>

Of a `choice` that is there already, the original is read, as context that cannot change. A second run therefore sees
the same text as the first, and adds nothing. Letters that stand for illegible ones are marked as `supplied`.
"""

import html
import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import accumulate, groupby

from rapidfuzz.distance import Levenshtein

from combine.formats.documents.prose import OBJECT, Paragraph, Patch
from combine.formats.documents.xml.tei_schema import HOLDS_CHOICE, NOT_IN_ORIG
from combine.formats.documents.xml.xml_events import Event, Kind
from combine.formats.documents.xml.xml_roles import Cut, Role, Tag, Vocabulary
from combine.formats.passage import HYPHENS
from combine.result import Edit

NAMESPACE = "http://www.tei-c.org/ns/1.0"
LINE_END_HYPHENS = HYPHENS + "="
"""Transcribers type `=` for the double hyphen of black letter."""
ILLEGIBLE = "•"
"""Stands for one letter that cannot be read."""
_ILLEGIBLE_SIGNS = frozenset(ILLEGIBLE + "●◊■□◆∙\ufffd")
"""What transcriptions type for such a letter, in place of a `gap`."""
_SOME_PUNCTUATION = "·"
"""For a mark that cannot be read. Whatever a transcription shows for it must not pass for a letter."""
_MOST_ILLEGIBLE = 30
_LETTERS = re.compile(r"(\d{1,9})\s*(?:letter|char(?:acter)?)s?")
"""The extent of a gap inside a word."""
_MARKUP = re.compile(r"<[^<>]*>")

_ROLES = {
    Role.BLOCK: "p l lg head ab div sp speaker item list label cell row table opener closer salute signed dateline "
    "byline trailer argument epigraph titlePart castItem u s text body front back floatingText",
    Role.INLINE: "hi emph seg w c pc m name persName placeName orgName rs ref term title mentioned soCalled foreign "
    "add supplied unclear damage subst choice orig reg sic corr abbr expan ex am app lem date num lb pb cb milestone",
    Role.ASIDE: "note fw figure stage rdg del",
    Role.HIDDEN: "teiHeader facsimile standOff binaryObject egXML index",
    Role.SIGN: "g gap formula",
}
_ROLE_OF = {name: role for role, names in _ROLES.items() for name in names.split()}
_FIXED = ("foreign", "choice", "orig", "sic", "reg", "c", "idno", "desc")
_CODE = ("eg", "ident", "gi", "att", "tag")
_EDITORIAL = ("reg", "corr", "expan")
_BREAKS = ("lb", "pb", "cb", "milestone")
_HYPHEN_GLYPHS = ("char:EOLhyphen", "char:EOLunhyphen")
_HYPHENATED = re.compile(rf"(?i)#?(?:hyphen\w*|shy|inword|worddiv|[{LINE_END_HYPHENS}])")
"""The values of `rend`, `rendition` and `type` by which editions say that a line ends inside a word."""
_HALF_BEFORE, _HALF_AFTER = re.compile(r"\S+ ?\Z"), re.compile(r" ?\S*")
_HYPHENATED_HALF = re.compile(rf"[^\W\d][\u0300-\u036f]*[{LINE_END_HYPHENS}] ?\Z")
_LONGEST_HALF = 100


def is_root(event: Event) -> bool:
    """Older TEI has no namespace, and is known by these names alone."""
    return event.local_name in ("TEI", "TEI.2", "teiCorpus")


class Tei(Vocabulary):
    def __init__(self, namespace: str) -> None:
        self.namespace = namespace

    def role(self, event: Event, parent: Event | None) -> Role | None:
        name = event.local_name
        if name in _EDITORIAL and parent and parent.local_name == "choice":
            return Role.HIDDEN
        if (name in _BREAKS and _is_inside_word(event)) or (name == "g" and event.get("ref") in _HYPHEN_GLYPHS):
            return Role.JOIN
        return _ROLE_OF.get(name) or super().role(event, parent)

    def is_code(self, event: Event) -> bool:
        return event.local_name in _CODE or super().is_code(event)

    def is_fixed(self, event: Event) -> bool:
        return event.local_name in _FIXED

    def parts_words(self, event: Event) -> bool:
        """A page often ends inside a word without saying so. Read whole, that word is at least not harmed."""
        return event.local_name in ("lb", "space") or event.get("break") == "yes"

    def starts_word(self, event: Event, previous: Event) -> bool:
        """A tokenized text often has no spaces between its `w` elements."""
        follows_token = previous.kind is Kind.END and previous.local_name == "w"
        goes_on = event.get("part") in ("M", "F") or event.get("join") in ("left", "both")
        return event.local_name == "w" and follows_token and not goes_on

    def ignores_space(self, event: Event | None) -> bool:
        return event is not None and event.local_name in ("choice", "subst", "app")

    def sign(self, event: Event, content: str) -> tuple[str, bool]:
        if event.local_name == "g" and event.get("ref") == "char:punc":
            return _SOME_PUNCTUATION, False
        if event.local_name == "g" and (text := html.unescape(_MARKUP.sub("", content)).strip()):
            return text, True
        extent = f"{event.get('quantity') or event.get('extent') or ''} {event.get('unit') or ''}".strip()
        if event.local_name == "gap" and (letters := _LETTERS.fullmatch(extent)):
            return ILLEGIBLE * min(int(letters[1]), _MOST_ILLEGIBLE), True
        return OBJECT, False

    def annotated(self, tag: Tag, event: Event, inside: Event | None, namespace: str) -> Tag:
        """The tag of `event`, with what TEI says of it. After it the element `inside`, of `namespace`, is open."""
        holds_choice = inside and namespace == self.namespace and inside.local_name in HOLDS_CHOICE
        return tag._replace(
            is_barrier=tag.is_barrier or event.local_name in NOT_IN_ORIG,
            prefix=inside.prefix if inside and holds_choice else None,
            cut=_cut(event),
        )

    def choice(
        self, paragraph: Paragraph, tags: list[Tag], edit: Edit, escape: Callable[[str], str]
    ) -> list[Patch] | None:
        """The markup to put before and after the edit's words. None if it could not be well formed and valid."""
        pieces = paragraph.under(edit)
        if not pieces or any(piece.style is None and piece.text.strip() for piece in pieces):
            return None
        if _adjoins_unknown(paragraph.text, edit):
            return None
        start, end = pieces[0].start, pieces[-1].end
        first, last = (bisect_left(tags, place, key=lambda tag: tag.start) for place in (start, end))
        last += last < len(tags) and tags[last].end == end and last > first  # the end of an empty element
        first += first < last and tags[first].end == start  # and that of one before the word
        if any(tag.is_barrier for tag in tags[first:last]) or (first and tags[first - 1].end > start):
            return None
        # An element that the word only leaves, or only enters, is taken in whole if it holds nothing else.
        depths = list(accumulate((tag.step for tag in tags[first:last]), initial=0))
        for _ in range(-min(depths)):
            first -= 1
            if first < 0 or (tags[first].end, tags[first].step) != (start, 1):
                return None
            start = tags[first].start
        for _ in range(depths[-1] - min(depths)):
            if last == len(tags) or (tags[last].start, tags[last].step) != (end, -1):
                return None
            end, last = tags[last].end, last + 1
        prefix = tags[first - 1].prefix if first else None
        if prefix is None:
            return None
        choice, orig, reg, supplied = (prefix + name for name in ("choice", "orig", "reg", "supplied"))
        standard = "".join(
            f'<{supplied} reason="illegible">{escape(text)}</{supplied}>' if is_supplied else escape(text)
            for text, is_supplied in _supplied_stretches(edit.original, edit.replacement)
        )
        return [
            Patch(start, start, f"<{choice}><{orig}>"),
            Patch(end, end, f"</{orig}><{reg}>{standard}</{reg}></{choice}>"),
        ]


def with_halves_frozen(paragraph: Paragraph, tags: list[Tag]) -> Paragraph:
    """The paragraph, with both halves frozen of what may be one word: at a hyphenated break, or a doubtful one."""
    text, pieces = paragraph.text, paragraph.pieces
    is_doubtful = dict.fromkeys(paragraph.wraps, False)
    for tag in tags:
        if tag.cut and (following := bisect_left(pieces, tag.start, key=lambda piece: piece.start)) < len(pieces):
            place = pieces[following].offset
            is_doubtful[place] = is_doubtful.get(place, False) or tag.cut is Cut.MAYBE
    halves = list(paragraph.frozen)
    for place, doubt in is_doubtful.items():
        before, after = _HALF_BEFORE.search(text, max(place - _LONGEST_HALF, 0), place), _HALF_AFTER.match(text, place)
        if before and after and (doubt or _HYPHENATED_HALF.search(before[0])):
            halves.append((before.start(), after.end()))
    return replace(paragraph, frozen=sorted(halves))


def _supplied_stretches(original: str, standard: str) -> Iterator[tuple[str, bool]]:
    """The standard form in stretches, each with whether it stands for illegible letters."""
    supplied: list[bool] = []
    steps = Levenshtein.opcodes([letter.lower() for letter in original], [letter.lower() for letter in standard])
    for _, group in groupby(steps, key=lambda step: step.tag == "equal"):
        block = list(group)
        old, new = original[block[0].src_start : block[-1].src_end], standard[block[0].dest_start : block[-1].dest_end]
        gaps = [letter in _ILLEGIBLE_SIGNS and block[0].tag != "equal" for letter in old]
        # Where the spelling changes its length beside a gap, it cannot be told which letters were read.
        supplied += gaps if len(old) == len(new) else [any(gaps)] * len(new)
    for is_supplied, letters in groupby(zip(standard, supplied, strict=True), key=lambda pair: pair[1]):
        yield "".join(letter for letter, _ in letters), is_supplied


def _cut(event: Event) -> Cut | None:
    if event.kind is not Kind.START or event.local_name not in _BREAKS or _is_inside_word(event):
        return None
    return Cut.MAYBE if event.get("break") == "maybe" else Cut.AFTER_HYPHEN


def _is_inside_word(event: Event) -> bool:
    if stated := event.get("break"):
        return stated == "no"
    values = " ".join(event.get(name) or "" for name in ("rend", "rendition", "type")).split()
    return any(map(_HYPHENATED.fullmatch, values))


def _adjoins_unknown(text: str, edit: Edit) -> bool:
    """Letters beside a gap, or beside a sign that cannot be read, are only part of a word."""
    neighbours = text[max(edit.start - 1, 0) : edit.start] + text[edit.end : edit.end + 1]
    return ILLEGIBLE in neighbours or OBJECT in neighbours
