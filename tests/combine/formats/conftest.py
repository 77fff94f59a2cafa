import re
from pathlib import Path

import pytest

from blockseg.candidate import Candidate
from combine.cli import main, options
from combine.result import Edit, Result, apply_edits

FORMS = {"u": "you", "gonna": "going to", "to morrow": "tomorrow", "eq": "=1+1", "ie": 'that, "is"', "lt": "<b>&"}
FORMS |= {"freind": "friend", "haue": "have", "isnt": "isn't", "Lodz": "Łódź", "h•ue": "have", "fro\u0304": "from"}
WORD = re.compile(r"(?<!\w)(" + "|".join(FORMS) + r")(?!\w)")


def make_edit(start, end, original):
    return Edit(start, end, original, FORMS[original], 0.9, ("other",), ("mt",), "informal")


class Dictionary:
    """Stands in for a model, so that the tests can state each format's output exactly."""

    signature = "dictionary"

    def __init__(self):
        self.calls = []
        self.texts = []

    def normalize_many(self, texts):
        self.texts += texts
        found = [[make_edit(*match.span(), match[0]) for match in WORD.finditer(text)] for text in texts]
        return [Result(apply_edits(text, edits), edits) for text, edits in zip(texts, found, strict=True)]

    def edit_tokens(self, sentences, *, word_classes=None, listed=False):
        self.calls += [(tokens, word_classes and word_classes[i], listed) for i, tokens in enumerate(sentences)]
        return [
            [
                make_edit(start, end, " ".join(tokens[start:end]))
                for start in range(len(tokens))
                for end in (start + 1, start + 2)
                if end <= len(tokens) and " ".join(tokens[start:end]) in FORMS
            ]
            for tokens in sentences
        ]

    def suggest_many(self, tokens, top=20):
        return [
            [Candidate(FORMS[token], 0), Candidate("other", -1)][: top or None] if token in FORMS else []
            for token in tokens
        ]


@pytest.fixture
def public_files(shared_data):
    paths = [path for extension in ("norm", "tsv") for path in shared_data.glob(f"*/*.dev.{extension}")]
    assert paths
    return paths


@pytest.fixture
def dictionary(monkeypatch):
    normalizer = Dictionary()
    monkeypatch.setattr(options, "load_normalizer", lambda args: normalizer)
    monkeypatch.setattr(options, "adapts_documents", lambda args: False)  # it has no scores to weigh
    return normalizer


@pytest.fixture
def combine(dictionary, capsysbinary, tmp_path, monkeypatch):
    """Writes the files, runs the command line in their folder, and returns its output or `STATUS message`.

    What a successful run said on standard error is in `combine.notes`. For `--check`, the message is the output.
    """
    monkeypatch.chdir(tmp_path)

    def run(arguments, files):
        for name, content in files.items():
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            main(arguments.split())
        except SystemExit as stop:
            output, errors = capsysbinary.readouterr()
            if "--check" in arguments and stop.code == 1 and b"combine:" not in errors:
                return f"1 {output.decode()}"
            message = errors.decode()
            assert message.count("\n") == 1
            return f"{stop.code} {message}"
        output, errors = capsysbinary.readouterr()
        run.notes = errors.decode()
        return output.decode(errors="surrogateescape")

    return run
