"""Token files with annotation: CoNLL-2003 with its schemes of tags, and what CoNLL-U marks as not to be changed."""

import random
from pathlib import Path

import pytest

from blockseg import textfile


@pytest.mark.parametrize("size", [3, 1 << 15])
@pytest.mark.parametrize(
    ("arguments", "content", "expected"),
    [
        (
            "a.conll",
            "-DOCSTART- -X- O O\n\nu  PRP B-NP O\r\ngonna VBG B-VP O\r\n\r\n",
            "-DOCSTART- -X- O O\n\nyou  PRP B-NP O\r\ngoing VBG B-VP O\r\nto VBG I-VP O\r\n\r\n",
        ),
        ("a.bio", "# id = u\n#\tO\ngonna\tS-X", "# id = u\n#\tO\ngoing\tB-X\nto\tE-X"),
        ("a.iob", "to TO B\nmorrow NN I", "tomorrow TO B"),
        ("a.conll", "to O\nmorrow B-T\n\nto B-T\nmorrow B-T\n", None),
        ("a.conll", "to I-A\nmorrow I-B\n", None),
        ("a.conll", "gonna E-mail O\nu you O\nok ok O\n", "going E-mail O\nto E-mail O\nyou you O\nok ok O\n"),
        ("a.conll", "to morrow\tB-T\n\t\ngonna\tO\n", "tomorrow\tB-T\n\t\ngoing\tO\nto\tO\n"),
        ("a.tsv", "#\tsource\n1\tgonna\tB-X\n2\tu\tO\n\n", "#\tsource\n1\tgoing\tB-X\n2\tto\tI-X\n3\tyou\tO\n\n"),
        ("a.conll", "1 gonna 2 O\n2 u 0 O\n", "1 gonna 2 O\n2 you 0 O\n"),
        ("a.conll", "1 u O\n\nu a O\nu a O\n", "1 u O\n\nyou a O\nyou a O\n"),
        ("a.conll", "1 u O\n\n1 a O\n2 a O\n", "1 you O\n\n1 a O\n2 a O\n"),
        ("a.conll", "to O\nmorrow DATE\nok DATE\n", None),
        (
            "a.conll",
            "u 0 0 u X (S* - - - - *\nu 0 1 gonna X *) - - - - *\n",
            "u 0 0 you X (S* - - - - *\nu 0 1 gonna X *) - - - - *\n",
        ),
        ("a.tsv", "u\tO\nok\tO\n", "you\tO\nok\tO\n"),
        ("a.txt --from conll", "gonna\nu\n", "going\nto\nyou\n"),
        ("a.conll --to text", "to O\nmorrow B-T\nu O\n", "tomorrow you\n"),
        ("a.conll --check", "# a\n1  ok O\n2  u O\n", "1 a.conll:3:4: u -> you\n"),
        ("a.conll", "1\tu" + "\t_" * 8 + "\n", "1\tu" + "\t_" * 7 + "\tCorrectForm=you\n"),
    ],
)
def test_a_token_keeps_its_columns(combine, monkeypatch, size, arguments, content, expected):
    monkeypatch.setattr(textfile, "BLOCK_SIZE", size)
    assert combine(arguments, {arguments.split()[0]: content}) == (expected or content)


def test_a_token_with_other_columns_than_its_neighbours_is_refused(combine):
    assert "a.conll, line 2: 3 column(s), but the sentence starts with 2" in combine(
        "a.conll", {"a.conll": "u O\na b O"}
    )


@pytest.mark.parametrize("arguments", ["a.txt --to norm", "a.txt --to conllu", "a.conllu"])
def test_other_formats_of_tokens_may_be_saved_as_conll(combine, arguments):
    assert combine(f"{arguments} -o b.conll", {"a.txt": "u", "a.conllu": word(1, "u")}) == ""
    assert Path("b.conll").read_text() == combine(arguments, {})


def tagged(groups, scheme):
    """The lines of groups of tokens, each with its label or None."""
    lines, before = [], None
    for tokens, label in groups:
        opening = "I" if scheme == "IOB1" and before != label else "B"
        prefixes = opening + "I" * (len(tokens) - 1)
        if scheme in ("BIOES", "BILOU"):
            single, last = "SE" if scheme == "BIOES" else "UL"
            prefixes = single if len(tokens) == 1 else prefixes[:-1] + last
        lines += [f"{token} {f'{p}-{label}' if label else 'O'}\n" for token, p in zip(tokens, prefixes, strict=True)]
        before = label
    return "".join(lines) + "\n"


@pytest.mark.parametrize("scheme", ["IOB1", "IOB2", "BIOES", "BILOU"])
def test_each_span_covers_the_same_words_with_valid_tags(combine, scheme):
    rng, forms = random.Random(3), {"u": "you", "gonna": "going to", "to morrow": "tomorrow", "ok": "ok"}
    sentences = [
        [(rng.choices(list(forms), k=rng.randint(1, 3)), rng.choice([None, "A", "B"])) for _ in range(4)]
        for _ in range(200)
    ]
    written, standard = (
        "".join(
            tagged([(" ".join(map(form, words)).split(), label) for words, label in one], scheme) for one in sentences
        )
        for form in (str, forms.get)
    )
    assert combine("a.conll", {"a.conll": written}) == standard


def word(number, form, misc="_", features="_"):
    return f"{number}\t{form}\t_\tX\t_\t{features}\t_\t_\t_\t{misc}\n"


@pytest.mark.parametrize(
    "content",
    [
        word("1-2", "isnt") + word(1, "is") + word(2, "nt", "CorrectForm=n't"),
        word("1-2", "isnt") + word(1, "is", "Lang=de") + word(2, "nt"),
        word(1, "u", "Lang=nl|SpaceAfter=No"),
        word(1, "u", features="Case=Nom|Foreign=Yes"),
        word(1, "to", "CorrectForm=too") + word(2, "morrow"),
        word(1, "to") + word(2, "morrow", "Lang=fr"),
    ],
)
def test_corrected_and_foreign_words_of_conllu_stay(combine, content):
    assert combine("a.conllu", {"a.conllu": content}) == content
    assert combine("a.conllu --check", {}) == ""


@pytest.mark.parametrize("tag", ["en", "eng", "en-GB"])
def test_a_word_marked_with_the_models_language_changes(combine, tag):
    assert "CorrectForm=you" in combine("a.conllu", {"a.conllu": word(1, "u", f"Lang={tag}", "Foreign=Yes")})


def test_another_format_gets_the_edit_of_a_corrected_word(combine):
    assert combine("a.conllu --to text", {"a.conllu": word(1, "u", "CorrectForm=you")}) == "you\n"
