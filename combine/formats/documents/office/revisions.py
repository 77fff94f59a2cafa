"""Tracked changes in Word: each edit becomes a deleted run and an inserted one, formatted as the run that they cut.

<r><t>see u soon</t></r>   becomes
<r><t>see </t></r> <del><r><delText>u</delText></r></del> <ins><r><t>you</t></r></ins> <r><t> soon</t></r>
"""

import re

from combine.formats.documents.office.runs import AUTHOR, Ids, Run, TextElement, cut, text_markup
from combine.formats.documents.prose import Patch

_TAG_NAME = re.compile(r"[\w:]+")


def revised(source: str, element: TextElement, patches: list[Patch], ids: Ids) -> Patch:
    """What replaces a text element, with a revision for each of its patches."""
    run, cuts = element.run, []
    for patch in patches:
        markup = _revision("del", run, text_markup(run.prefix, "delText", source[patch.start : patch.end]), ids)
        if patch.text:
            markup += _outside_insertion(run, _revision("ins", run, text_markup(run.prefix, "t", patch.text), ids), ids)
        cuts.append(patch._replace(text=markup))
    return cut(source, element, cuts, ids)


def _revision(kind: str, run: Run, content: str, ids: Ids) -> str:
    w = run.prefix
    start_tag = f'<{w}{kind} {w}id="{ids.new()}" {w}author="{AUTHOR}">'
    return f"{start_tag}{ids.reopened(run)}{content}{run.end_tag}</{w}{kind}>"


def _outside_insertion(run: Run, revision: str, ids: Ids) -> str:
    """One insertion cannot hold another, so the outer one is cut in two."""
    name = _TAG_NAME.search(run.insertion)
    return f"</{name[0]}>{revision}{ids.renumbered(run.insertion)}" if name else revision
