"""`nlp.add_pipe("blocknorm")`: sets each token's `norm_` to its standard spelling.

A saved pipeline carries a trained model and a table of terms with it, and a built-in model by its name. spaCy makes the
component from its config before it restores the saved data, so what is not there is missed only when first needed.
"""

import io
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch

from combine.model.opened import builtin_names, find_model, is_builtin
from combine.normalizer import Normalizer, terms_of
from combine.result import Edit, apply_edits
from combine.terms import table_lines

_MODEL_FOLDER = "model"
_TERMS_FILE = "terms.tsv"


class _Component:
    def __init__(self, nlp: Language, model: str, options: dict[str, Any]) -> None:
        self.nlp = nlp
        self._options = options
        self._unpacked: tempfile.TemporaryDirectory[str] | None = None
        self._model = model
        terms = options["terms"]
        if (model in builtin_names() or Path(model).is_dir()) and (not terms or Path(terms).is_file()):
            self._open(model)

    def _open(self, model: str) -> None:
        self._model = model if is_builtin(model) else str(find_model(model))
        self.normalizer = Normalizer.load(self._model, **self._options)

    @cached_property
    def normalizer(self) -> Normalizer:
        return Normalizer.load(self._model, **self._options)

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        folder = Path(path).resolve() / _MODEL_FOLDER
        source = None if self._model in builtin_names() else find_model(self._model)
        if source != folder:
            shutil.rmtree(folder, ignore_errors=True)
            if source:
                shutil.copytree(source, folder)
        if self._options["terms"]:
            folder.parent.mkdir(parents=True, exist_ok=True)
            folder.with_name(_TERMS_FILE).write_bytes(self._table())

    def _table(self) -> bytes:
        return "".join(table_lines(terms_of(self.normalizer))).encode(errors="backslashreplace")

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "_Component":
        folder, table = (Path(path).resolve() / name for name in (_MODEL_FOLDER, _TERMS_FILE))
        if has_terms := self._options["terms"] and table.is_file():
            self._options["terms"] = str(table)
        if folder.is_dir() or has_terms:
            self._open(str(folder) if folder.is_dir() else self._model)
        return self

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """An archive of the model's files, and beside them the table."""
        if self._model in builtin_names() and not self._options["terms"]:
            return b""
        packed, folder = io.BytesIO(), find_model(self._model)
        with zipfile.ZipFile(packed, "w") as archive:
            for path in () if self._model in builtin_names() else sorted(folder.rglob("*")):
                archive.write(path, path.relative_to(folder))
            if self._options["terms"]:
                archive.writestr(_TERMS_FILE, self._table())
        return packed.getvalue()

    def from_bytes(self, content: bytes, *, exclude: Iterable[str] = ()) -> "_Component":
        if content:
            self._unpacked = tempfile.TemporaryDirectory(prefix="blocknorm-")  # a model's tables are mapped from files
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                for name in archive.namelist():
                    archive.extract(name, Path(self._unpacked.name, "" if name == _TERMS_FILE else _MODEL_FOLDER))
            self.from_disk(self._unpacked.name)
        return self

    def __getstate__(self) -> dict[str, Any]:
        """The process that unpacked a model removes it."""
        return vars(self) | {"_unpacked": None}

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 128) -> Iterator[Doc]:
        # The model reads the text, not spaCy's tokens, which cut `dont` into `do` and `nt`.
        for batch in minibatch(docs, batch_size):
            for doc, result in zip(batch, self.normalizer.normalize_many([doc.text for doc in batch]), strict=True):
                self._annotate(doc, result.edits)
                yield doc

    def _annotate(self, doc: Doc, edits: list[Edit]) -> None:
        for token in doc:
            token.norm_ = token.text
        # Edits that touch the same token are applied together.
        groups: list[tuple[int, int, list[Edit]]] = []
        for edit in edits:
            span = doc.char_span(edit.start, edit.end, alignment_mode="expand")
            if groups and span.start < groups[-1][1]:
                start, _, earlier = groups.pop()
                groups.append((start, span.end, [*earlier, edit]))
            else:
                groups.append((span.start, span.end, [edit]))
        for start, end, group in groups:
            span, shift = doc[start:end], doc[start].idx
            form = apply_edits(
                span.text, (replace(edit, start=edit.start - shift, end=edit.end - shift) for edit in group)
            )
            parts = [token.text for token in self.nlp.make_doc(form)] if len(span) > 1 else []
            # spaCy cannot store an empty norm, so tokens that merge all get the whole form.
            for token, part in zip(span, parts if len(parts) == len(span) else [form] * len(span), strict=True):
                token.norm_ = part


@Language.factory(
    "blocknorm",
    assigns=["token.norm"],
    default_config={
        "model": "en",
        "systems": None,
        "rank": None,
        "threshold": None,
        "keep": [],
        "replace": [],
        "ignore": [],
        "only": None,
        "spelling": None,
        "terms": None,
    },
)
def make_component(
    nlp: Language,
    name: str,
    model: str,
    systems: list[str] | None,
    rank: str | None,
    threshold: float | None,
    keep: list[str],
    replace: dict[str, str] | list[list[str]] | list[tuple[str, str]],
    ignore: list[str] | str,
    only: list[str] | str | None,
    spelling: str | None,
    terms: str | None,
) -> _Component:
    user_rules = {"keep": keep, "replace": replace, "ignore": ignore, "only": only, "spelling": spelling}
    judging = {"systems": systems, "rank": rank, "threshold": threshold, "terms": terms}
    return _Component(nlp, model, judging | user_rules)
