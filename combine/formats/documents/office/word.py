"""Word. The paragraphs of the body, tables, text boxes, headers, footers and notes change; comments do not.

`paragraphs.py` finds their prose. With `--track-changes`, `revisions.py` cuts the runs round each edit.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from blockseg.progress import log
from combine.formats.documents.document import Changes, Located, patched
from combine.formats.documents.office.package import OfficeDocument, keeping_space
from combine.formats.documents.office.paragraphs import PartScanner
from combine.formats.documents.office.revisions import revised
from combine.formats.documents.office.runs import Ids, TextElement, text_element_at
from combine.formats.documents.office.styles import Look, Styles
from combine.formats.documents.prose import Patch
from combine.formats.passage import Passage

_PROSE_PARTS = ("footnotes", "endnotes", "header", "footer")


class WordReader(OfficeDocument):
    kind = "Word"
    options = ("track_changes", "comments")

    def read(self) -> Iterator[Passage]:
        self.open()
        self.main = self.package.main_part("document")
        related = sorted(self.package.related(self.main))
        others = [other.part for kind in _PROSE_PARTS for other in related if other.kind == kind]
        self.parts = list(dict.fromkeys([self.main, *others]))
        styles_part = next((other.part for other in related if other.kind == "styles"), None)
        scanners = self._scan_by_language(Styles(self.package.events(styles_part) if styles_part else ()))
        self.note_marks, self.first_run = scanners[0].note_marks, scanners[0].first_run
        if scanners[0].has_code and not scanners[0].found:  # LibreOffice gives such a style to a text file
            log.warning("%s: its text is in a style for code, so it stays; give the prose another style", self.name)
        earlier = 0
        for part, scanner in zip(self.parts, scanners, strict=True):
            for number, paragraph, elements in scanner.found:
                record = Located(paragraph, part, elements)
                yield Passage(paragraph.text, earlier + number, record, wraps=paragraph.wraps)
            if scanner.has_open_field:
                log.warning("%s: a field in %s never ends, so all after it stays; save the file again", self.name, part)
            earlier += scanner.paragraph_count

    def _scan_by_language(self, styles: Styles) -> list[PartScanner]:
        """Text in another language stays, unless all is: Word marks what is typed with its writer's locale."""
        scanners, words = self._scan(styles, locale=None)
        languages: Counter[str] = Counter()
        for look, count in words.items():
            if count and not look.is_unchecked:
                languages[look.lang] += count
        locale = None
        if languages and all(self.is_foreign(lang, inherited=False) for lang in languages):
            locale = max(languages, key=languages.__getitem__)
            message = "%s: is marked as '%s', which may be only its writer's locale, so it is read as the model's '%s'"
            log.warning(message, self.name, locale, self.source.lang)
            scanners, _ = self._scan(styles, locale)
        if left := +Counter({look: count for look, count in words.items() if not self._is_checked(look, locale)}):
            marks = " or ".join(sorted({"not to be checked" if one.is_unchecked else repr(one.lang) for one in left}))
            message = "%s: passed over %d word%s marked as %s; Word's Review > Language changes that"
            log.warning(message, self.name, left.total(), "s" * (left.total() > 1), marks)
        return scanners

    def _scan(self, styles: Styles, locale: str | None) -> tuple[list[PartScanner], Counter[Look]]:
        """Every part, and how many words of prose have each look."""
        words: Counter[Look] = Counter()

        def is_checked(look: Look, text: str) -> bool:
            words[look] += sum(any(map(str.isalpha, word)) for word in text.split())
            return self._is_checked(look, locale)

        scanners = [PartScanner(self.package.text(part), styles, is_checked) for part in self.parts]
        for part, scanner in zip(self.parts, scanners, strict=True):
            scanner.scan(self.package.events(part))
        return scanners, words

    def _is_checked(self, look: Look, locale: str | None) -> bool:
        return not look.is_unchecked and (look.lang == locale or not self.is_foreign(look.lang, inherited=False))

    def written(self, changes: Changes) -> bytes:
        ids = Ids(map(self.package.text, self.parts)) if self.source.track_changes else None
        texts = {}
        for part, paragraphs in changes.items():
            source, patches = self.package.text(part), []
            for record, edits in paragraphs:
                for element, inside in _by_element(record.details, edits):
                    patches += [revised(source, element, inside, ids)] if ids else _plain(source, element, inside)
            texts[part] = patched(source, patches)
        return self.package.with_parts(texts)


def _by_element(elements: list[TextElement], patches: list[Patch]) -> Iterator[tuple[TextElement, list[Patch]]]:
    for element, inside in groupby(patches, key=lambda patch: text_element_at(elements, patch.start)):
        yield element, list(inside)


def _plain(source: str, element: TextElement, patches: list[Patch]) -> list[Patch]:
    text = patched(source, patches, element.text_start, element.text_end)
    return patches + keeping_space(source, (element.start, element.text_start), text)


READER, WRITER = WordReader, None
