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
from combine.review.commands import NextSteps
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
    next_steps: NextSteps,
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
        "fileName": next_steps.decisions_name,
        "commands": next_steps.commands,
        "foldedLetters": dict(language.folded_letters),
        "types": [(one.folded, int(one.is_unknown), one.suggestions, *filter(None, [one.evidence])) for one in types],
        "files": [
            {
                "name": proof.name,
                "sha256": proof.sha256,
                "letters": _known_letters(proof),
                "passages": [_passage(passage, types, numbers, language) for passage in proof.passages],
                "decided": [
                    (one.passage, one.start, one.end, one.form, one.is_single) for one in decisions if one.is_reviewed
                ],
            }
            for proof, decisions in zip(proofs, earlier, strict=True)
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


def _passage(
    passage: ProofPassage, types: Sequence[WordType], type_numbers: Mapping[str, int], language: Language
) -> list[Any]:
    """Four numbers for each occurrence in one flat list, which keeps the page of a long book small."""
    numbers, edits, tried, position = [], [], [], 0
    for index, (start, end, edit, joins) in enumerate(passage.occurrences):
        type_number = type_numbers[language.fold(passage.text[start:end])]
        numbers += [start - position, end - start, type_number, int(joins)]
        position = end
        if edit:
            edits.append((index, edit.replacement, edit.confidence, int(edit.review), edit.alternatives))
        if takes := passage.takes.get(start):
            forms = _likely_forms(passage.text[start:end], types[type_number], language)
            tried.append((index, [(form, takes(form)) for form in forms]))
    return [passage.line, passage.text, numbers, edits, *([tried] if tried else [])]


def _likely_forms(word: str, word_type: WordType, language: Language) -> list[str]:
    """All that the page may offer for a word, and the word parted at each place, with any capitals."""
    forms = {form for edit in word_type.edits for form in (edit.replacement, *edit.alternatives)}
    forms.update(word_type.suggestions, (f"{word[:cut]} {word[cut:]}" for cut in range(1, len(word))))
    cases = (str, language.fold, language.capitalized, language.upper)
    return sorted({case(form) for form in forms for case in cases})


def _known_letters(proof: Proof) -> str | None:
    """The letters that the file is sure to take, since it has them. None if it takes all."""
    if not any(passage.lacks_letters for passage in proof.passages):
        return None
    return "".join(sorted({letter for passage in proof.passages for letter in passage.text}))


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")
