"""`nlp.add_pipe("blocknorm")`: sets each token's `norm_` to its standard spelling."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch

from combine.normalizer import Normalizer
from combine.result import Edit, apply_edits


@dataclass
class _Component:
    nlp: Language
    normalizer: Normalizer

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
    default_config={"model": "en", "systems": None, "rank": None, "threshold": None, "keep": []},
)
def make_component(
    nlp: Language,
    name: str,
    model: str,
    systems: list[str] | None,
    rank: str | None,
    threshold: float | None,
    keep: list[str],
) -> _Component:
    return _Component(nlp, Normalizer.load(model, systems=systems, rank=rank, threshold=threshold, keep=keep))
