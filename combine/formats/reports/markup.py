"""Output for people and for annotation tools: an HTML page, stand-off XML, and the list of `--check`."""

import html
import math
import re
from pathlib import Path

from combine.formats.base import Writer
from combine.formats.passage import Passage
from combine.result import Edit

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DOUBTFUL_BELOW = 0.7
"""A lower confidence is flagged, as on the review page (`review/assets/words.js`)."""


def _escape(text: str) -> str:
    """A character that XML cannot hold becomes U+FFFD, so offsets stay right."""
    escaped = html.escape(NOT_IN_XML.sub("\ufffd", text))
    return escaped.replace("\r", "&#13;").replace("\n", "&#10;").replace("\t", "&#9;")


class XmlWriter(Writer):
    """After figure 3 of Melero et al., with the type and confidence of each edit added."""

    is_report = True
    end = "  </document>\n"
    tail = "</normalization>\n"

    def head(self, signature: str) -> str:
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<normalization signature="{_escape(signature)}">\n'

    def start(self) -> str:
        return f'  <document source="{_escape(self.reader.name)}">\n'

    def write(self, passage: Passage) -> str:
        lines = [
            f'    <passage line="{passage.line}" begin="{passage.offset}">',
            f"      <text>{_escape(passage.text)}</text>",
        ]
        for edit in passage.edits:
            proposals = enumerate([edit.replacement, *edit.alternatives], 1)
            lines += [
                f'      <devs begin="{passage.offset + edit.start}" end="{passage.offset + edit.end}"'
                f' original="{_escape(edit.original)}" type="{edit.type}" confidence="{edit.confidence:.3f}"'
                f' systems="{" ".join(edit.systems)}" review="{str(edit.review).lower()}">',
                "        <proposals>",
                *(f'          <proposal id="{rank}">{_escape(word)}</proposal>' for rank, word in proposals),
                "        </proposals>",
                "      </devs>",
            ]
        return "\n".join([*lines, "    </passage>\n"]) if passage.text.strip() else ""


class HtmlWriter(Writer):
    """One page with no script. Its style sheet counts the changes, so the page can be written as a stream."""

    is_report = True
    end = "</section>\n"
    tail = '</main>\n<p class="totals"></p>\n</body>\n</html>\n'

    def head(self, signature: str) -> str:
        template = Path(__file__).with_name("changes.html").read_text(encoding="utf-8")
        return template.replace("{signature}", _escape(signature))

    def start(self) -> str:
        return f"<section>\n<h2>{_escape(self.reader.name)}</h2>\n"

    def write(self, passage: Passage) -> str:
        if not passage.text.strip():
            return ""
        text = "".join(_change(edit) if edit else _escape(stretch) for stretch, edit in passage.stretches())
        notes = f"<ul>{''.join(map(_note, passage.edits))}</ul>" if passage.edits else ""
        kind = "changed" if passage.edits else "unchanged"
        return f'<div class="{kind}" data-line="{passage.line}"><p dir="auto">{text}</p>{notes}</div>\n'


class CheckWriter(Writer):
    """`FILE:LINE:COLUMN: old -> new`, which editors can follow."""

    def write(self, passage: Passage) -> str:
        places = self.reader.positions(passage, [edit.start for edit in passage.edits]) if passage.edits else []
        return "".join(
            f"{self.reader.name}:{line}:{column}: {edit.original} -> {edit.replacement}\n"
            for (line, column), edit in zip(places, passage.edits, strict=True)
        )


def _change(edit: Edit) -> str:
    doubt = ' class="doubt"' if _reason_to_check(edit) else ""
    return f"<del>{_escape(edit.original)}</del><ins{doubt}>{_escape(edit.replacement)}</ins>"


def _note(edit: Edit) -> str:
    reason = _reason_to_check(edit)
    doubt, flag = (' class="doubt"', f" <em>{reason}</em>") if reason else ("", "")
    others = f"<small>or {_escape(', '.join(edit.alternatives))}</small>" if edit.alternatives else ""
    return (
        f"<li{doubt}><span><bdi>{_escape(edit.original)}</bdi> → <b>{_escape(edit.replacement)}</b>{flag}</span>"
        f'<i>{edit.type}</i><data value="{edit.confidence:.3f}">{_percent(edit.confidence)}</data>{others}</li>'
    )


def _percent(share: float) -> str:
    """Rounded down, as on the review page, so that nothing less sure shows as 100%."""
    return f"{math.floor(share * 100 + 1e-9)}%"  # 0.29 * 100 falls just short of 29


def _reason_to_check(edit: Edit) -> str:
    """Empty if there is none."""
    if edit.confidence < _DOUBTFUL_BELOW:
        return "less sure"
    if not edit.review:
        return ""
    # A sure edit is flagged by the system that proposed it, or else by a review that passed it over.
    return "check" if edit.systems else "unreviewed"
