"""Writes the review page: the files in `assets/` and the proofs, as one HTML file that asks for nothing else."""

import base64
import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from blockseg.languages import Language, profile
from combine.formats.base import encode
from combine.review.decisions import MARK, VERSION, Decision
from combine.review.proofs import Proof, ProofPassage
from combine.review.word_types import WordType

_ASSETS = Path(__file__).with_name("assets")
_SCRIPTS = "forms review dom decisions storage words occurrences text cursor panel app main"
"""They share one scope. Each uses only those before it."""
_SLOT = re.compile(r"\{\{(\w+)\}\}")


def render_page(
    proofs: Sequence[Proof],
    types: Sequence[WordType],
    earlier: Sequence[Sequence[Decision]],
    *,
    model: str,
    lang: str,
    options: Mapping[str, str],
) -> bytes:
    """`earlier` has, for each proof, the decisions that the page starts with."""
    language = profile(lang)
    numbers = {word_type.folded: number for number, word_type in enumerate(types)}
    decided = [[(one.passage, one.start, one.end, one.form) for one in some if one.is_reviewed] for some in earlier]
    texts = [[passage.text for passage in proof.passages] for proof in proofs]
    data = {
        # The browser keeps the work under this name, so a new page of the same text finds it too.
        "id": hashlib.sha256(json.dumps([texts, decided]).encode()).hexdigest()[:20],
        "head": {MARK: VERSION, "model": model, "lang": lang, "options": options},
        "foldedLetters": dict(language.folded_letters),
        "types": [(one.folded, int(one.is_unknown), one.suggestions) for one in types],
        "files": [
            {
                "name": proof.name,
                "sha256": proof.sha256,
                "passages": [_passage(passage, numbers, language) for passage in proof.passages],
                "decided": decisions,
            }
            for proof, decisions in zip(proofs, decided, strict=True)
        ],
    }
    script = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS.split())
    slots = {
        "style": _asset("page.css"),
        "script": script,
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        # With no `<` in it, nothing in the user's text can end the element or open a comment.
        "data": json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"),
    }
    return encode(_SLOT.sub(lambda slot: slots[slot[1]], _asset("page.html")))


def _passage(passage: ProofPassage, type_numbers: Mapping[str, int], language: Language) -> list[Any]:
    """Four numbers for each occurrence in one flat list, which keeps the page of a long book small."""
    numbers, edits, position = [], [], 0
    for index, (start, end, edit, joins) in enumerate(passage.occurrences):
        type_number = type_numbers[language.fold(passage.text[start:end])]
        numbers += [start - position, end - start, type_number, int(joins)]
        position = end
        if edit:
            edits.append((index, edit.replacement, edit.confidence, int(edit.review), edit.alternatives))
    return [passage.line, passage.text, numbers, edits]


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")
