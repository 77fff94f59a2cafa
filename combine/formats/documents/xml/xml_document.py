"""XML. The text content changes, but for code and other languages; in TEI the original is kept beside each change.

XML does not say which elements are inline. One is taken to be if, anywhere in the file, it stands beside text. A
`Vocabulary` adds what is known of particular elements; `tei.py` has that of TEI. As the written format, `xml` is the
stand-off list of edits.
"""

import html
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from combine.formats.documents.document import Document, Located
from combine.formats.documents.prose import CODE, OBJECT, Builder, Patch
from combine.formats.documents.xml import tei, xml_events
from combine.formats.documents.xml.xml_events import Event, Kind
from combine.formats.documents.xml.xml_roles import Role, Tag, Vocabulary
from combine.formats.reports.markup import XmlWriter
from combine.result import Edit


@dataclass
class _Flow:
    """A paragraph in the making. A note has one of its own, while that of the text round it waits."""

    builder: Builder
    tags: list[Tag]


@dataclass(frozen=True)
class _Element:
    event: Event | None
    role: Role
    flow: _Flow
    vocabulary: Vocabulary
    is_hidden: bool = False
    is_code: bool = False
    is_fixed: bool = False
    is_foreign: bool = False
    namespaces: Mapping[str, str] = field(default_factory=dict)
    """By their prefixes, each with its colon."""

    @property
    def namespace(self) -> str:
        return self.namespaces.get(self.event.prefix, "") if self.event else ""

    def tag(self, event: Event, step: int, *, is_barrier: bool = False) -> Tag:
        """For markup after which this element is the open one."""
        tag = Tag(event.start, event.end, step, is_barrier)
        if isinstance(self.vocabulary, tei.Tei):
            return self.vocabulary.annotated(tag, event, self.event, self.namespace)
        return tag


class XmlReader(Document):
    declaration = xml_events.DECLARATION

    def find(self) -> Iterator[Located]:
        inline = self._inline_names()
        stack = [_Element(None, Role.BLOCK, _Flow(Builder(self.text), []), Vocabulary())]
        previous = None
        for event in xml_events.events(self.text, self.name):
            parent = stack[-1]
            if event.kind is Kind.START:
                stack.append(element := self._element(event, parent, inline))
                if not parent.is_hidden:
                    yield from self._start(element, parent, previous)
            elif event.kind is Kind.END:
                element = stack.pop()
                if not stack[-1].is_hidden:
                    yield from self._end(element, stack[-1], event)
            elif not parent.is_hidden:
                self._add_text(parent, event)
            previous = event

    def _inline_names(self) -> set[str]:
        """The names of the elements that somewhere stand beside text."""
        names: set[str] = set()
        children: list[set[str]] = [set()]
        has_text = [False]
        for event in xml_events.events(self.text, self.name):
            if event.kind is Kind.START:
                children[-1].add(event.name)
                children.append(set())
                has_text.append(False)
            elif event.kind is Kind.END:
                found = children.pop()
                names |= found if has_text.pop() else set()
            elif event.kind is not Kind.OTHER and not self.text[event.start : event.end].isspace():
                has_text[-1] = True
        return names

    def _element(self, event: Event, parent: _Element, inline: set[str]) -> _Element:
        declared = event.declared_namespaces()
        namespaces = {**parent.namespaces, **declared} if declared else parent.namespaces
        namespace, vocabulary = namespaces.get(event.prefix, ""), parent.vocabulary
        starts_tei = not isinstance(vocabulary, tei.Tei) and (namespace == tei.NAMESPACE or tei.is_root(event))
        if starts_tei:
            vocabulary = tei.Tei(namespace)
        is_inline = event.name in inline or parent.is_code
        role = vocabulary.role(event, parent.event) or (Role.INLINE if is_inline else Role.BLOCK)
        if starts_tei and role is Role.INLINE:  # a paragraph is written either as TEI or as plain XML
            role = Role.ASIDE
        is_foreign = self.is_foreign(event.get("lang"), inherited=parent.is_foreign)
        if is_foreign and not parent.is_foreign and (parent.event is None or event.local_name == "text"):
            self.note_foreign(str(event.get("lang")))
        return replace(
            parent,
            event=event,
            role=role,
            vocabulary=vocabulary,
            flow=_Flow(Builder(self.text), []) if role is Role.ASIDE else parent.flow,
            is_hidden=parent.is_hidden or role in (Role.HIDDEN, Role.SIGN, Role.JOIN),
            is_code=parent.is_code or vocabulary.is_code(event),
            is_fixed=parent.is_fixed or vocabulary.is_fixed(event),
            is_foreign=is_foreign,
            namespaces=namespaces,
        )

    def _start(self, element: _Element, parent: _Element, previous: Event | None) -> Iterator[Located]:
        event = element.event
        assert event
        if element.role is Role.BLOCK:
            yield from self._finish(parent)
        elif element.role is Role.ASIDE:
            parent.flow.tags.append(parent.tag(event, 1, is_barrier=True))
        elif previous and element.vocabulary.starts_word(event, previous):
            parent.flow.builder.add_space(event.start, event.start, breaks_line=False)
        element.flow.tags.append(element.tag(event, 1, is_barrier=element.role in (Role.BLOCK, Role.ASIDE)))

    def _end(self, element: _Element, parent: _Element, event: Event) -> Iterator[Located]:
        assert element.event
        builder, start = parent.flow.builder, element.event.start
        if element.role in (Role.BLOCK, Role.ASIDE):
            yield from self._finish(element)
        parent.flow.tags.append(parent.tag(event, -1, is_barrier=element.role is Role.BLOCK))
        if element.role is Role.JOIN:
            builder.join(tei.LINE_END_HYPHENS)
        elif element.role is Role.SIGN:
            text, is_letters = element.vocabulary.sign(element.event, self.text[element.event.end : event.start])
            builder.add(text, start, event.end, start if is_letters and self._is_prose(element) else None)
        elif element.role is Role.INLINE and event.start == event.end and element.vocabulary.parts_words(element.event):
            builder.add_space(start, event.end)

    def _is_prose(self, element: _Element) -> bool:
        return not (element.is_code or element.is_fixed or element.is_foreign)

    def _add_text(self, element: _Element, event: Event) -> None:
        builder, written = element.flow.builder, self.text[event.start : event.end]
        style = CODE if element.is_code else event.start if self._is_prose(element) else None
        if event.kind is Kind.TEXT and (written.strip() or not element.vocabulary.ignores_space(element.event)):
            builder.add_flowing(event.start, event.end, style)
        elif event.kind is Kind.CDATA:
            # It often holds markup of its own, and can hold none of ours.
            element.flow.tags.append(element.tag(event, 0, is_barrier=True))
            builder.add_flowing(event.start, event.end, None if "<" in written and not element.is_code else style, None)
        elif event.kind is Kind.ENTITY:
            known = html.unescape(written)
            builder.add(OBJECT if known.endswith(";") else known, event.start, event.end)

    def _finish(self, element: _Element) -> Iterator[Located]:
        flow = element.flow
        tags, flow.tags = flow.tags, []
        for paragraph in flow.builder.finish():
            if isinstance(element.vocabulary, tei.Tei):
                yield Located(tei.with_halves_frozen(paragraph, tags), details=(element.vocabulary, tags))
            else:
                yield Located(paragraph, details=(element.vocabulary, [tag for tag in tags if not tag.step]))

    def escape(self, text: str) -> str | None:
        return xml_events.escape(text)

    def patches(self, record: Located, edit: Edit) -> list[Patch] | None:
        vocabulary, tags = record.details
        if self.escape(edit.replacement) is None:
            return None

        def escaped(text: str) -> str:
            return self.fit(self.escape(text) or "", record.encoding)

        if isinstance(vocabulary, tei.Tei):
            return vocabulary.choice(record.paragraph, tags, edit, escaped)
        has_cdata = bool(tags)
        return None if has_cdata and escaped(edit.replacement) != edit.replacement else super().patches(record, edit)


READER, WRITER = XmlReader, XmlWriter
