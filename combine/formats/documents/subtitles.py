"""SRT and WebVTT. A cue is one paragraph; its number, times, settings and tags stay, as do notes and styles."""

import re
from collections.abc import Iterator

from blockseg.errors import InputError
from combine.formats.documents.document import Document, Located
from combine.formats.documents.prose import Builder, Patch
from combine.formats.text import limited_lines
from combine.result import Edit

_TIMING = re.compile(r"\s*[\d:.,]+\s*-+>\s*[\d:.,]+")
_TAG = re.compile(
    r"""  <(?P<closes>/?) (?P<name>(?:v|lang)(?=[.\s])|[a-zA-Z]\w*+(?=(?:\.[^\s<>]*)?\s*/?>|\s+[\w-]+\s*=))
              (?P<rest>[^<>]*)>       # <i> <c.yellow> <v Sam> <font color="red">
        | <\d+:[\d:.,]+>              # <00:01.500>
        | \{\\[^{}]*\}                # a position code, such as {\an8}
    """,
    re.VERBOSE,
)
"""Any other `<` is text, as in `<3` and `x <y`."""
_OTHER_BLOCK = re.compile(r"(?:NOTE|STYLE|REGION)(?:\s|$)")


class SubtitleReader(Document):
    is_document, is_plain_text, ends_with_blank_line = False, True, True

    def find(self) -> Iterator[Located]:
        lines, builder = limited_lines(self.text, self.name), Builder(self.text)
        is_vtt = self.text.lstrip().startswith("WEBVTT")
        start, in_cue, has_cue = 0, False, False
        fixed = [False]
        for previous, line, following in zip(["", *lines], lines, [*lines[1:], ""], strict=False):
            is_number = line.strip().isdecimal() and _TIMING.match(following)
            # Only an empty line ends a cue of WebVTT. One with spaces does so too if no text of the cue can follow.
            if is_vtt and previous.isspace() and (_TIMING.match(following) or _OTHER_BLOCK.match(line)):
                in_cue = False
            is_blank = not line.strip("\r\n") if is_vtt else line.isspace()
            if _TIMING.match(line) or is_number or is_blank:
                yield from (Located(cue, details=is_vtt) for cue in builder.finish())
                # SRT has nothing but cues, so there the text of one may go on after a blank line.
                in_cue = bool(_TIMING.match(line)) or (in_cue and not is_vtt and not is_number)
                has_cue, fixed = has_cue or in_cue, [False]
            elif in_cue:
                self._add_line(builder, start, start + len(line), fixed)
            start += len(line)
        yield from (Located(cue, details=is_vtt) for cue in builder.finish())
        if not has_cue and not is_vtt and self.text.strip():
            raise InputError(f"{self.name}, line 1: no cue with times such as 00:01,000 --> 00:02,000; try --from text")

    def _add_line(self, builder: Builder, start: int, end: int, fixed: list[bool]) -> None:
        """`fixed` says, for each open `lang` or `rt` tag, whether the text in it must stay."""
        for tag in _TAG.finditer(self.text, start, end):
            builder.add_flowing(start, tag.start(), None if fixed[-1] else start)
            if tag["name"] in ("lang", "rt") and not tag["closes"]:
                fixed.append(tag["name"] == "rt" or self.is_foreign(tag["rest"].rpartition(" ")[2], inherited=False))
            elif tag["name"] in ("lang", "rt") and len(fixed) > 1:
                fixed.pop()
            start = tag.end()
        builder.add_flowing(start, end, None if fixed[-1] else start)

    def patches(self, record: Located, edit: Edit) -> list[Patch] | None:
        patches, is_vtt = super().patches(record, edit), record.details
        if patches and is_vtt:
            return [patch._replace(text=patch.text.replace("&", "&amp;")) for patch in patches]
        return patches

    def escape(self, text: str) -> str | None:
        """SRT has no way to escape."""
        return None if "<" in text or ">" in text or "{" in text else text

    def fit(self, text: str, encoding: str) -> str:
        return text


READER, WRITER = SubtitleReader, None
