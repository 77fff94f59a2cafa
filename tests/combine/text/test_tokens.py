import random
import string
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple
from itertools import product

import pytest

from combine._native import SentenceRules
from combine.text.edits import edit_type
from combine.text.protection.rules import FIXED, LIMITED, OPEN
from combine.text.stretches import stretches_of
from combine.text.tokenizer import Tokenizer
from combine.text.tokens import shape_of

SIGNS = {FIXED: "=", LIMITED: "?", OPEN: ""}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("don't stop, ok?!", "don't stop =, ok =?!"),
        ("@me #tag http://a.b/c,d :-D", "=@me =#tag =http://a.b/c,d =:-D"),
        ("2 $2 2% 3.50 gr8 10am", "?2 =$2 =2 =% ?3.50 gr8 ?10am"),
        ("w/o a_b x@y.z", "?w/o ?a_b =x@y.z"),
        ("well-meant", "=well =- meant"),
        ("get 'em 'now'", "get ?'em =' now ='"),
        ("ශ්\u200dරී هٰذا כָּל, می\u200cشود தமிழ் #हिन्दी", "ශ්\u200dරී هٰذا כָּל =, می\u200cشود தமிழ் =#हिन्दी"),
        ("❤\ufe0fthx", "=❤ =\ufe0f thx"),
        ("cafe\u0301 <b> &amp; `u r`", "cafe\u0301 =<b> =&amp; =`u r`"),
        ("a {{ u }} ${r} <%= n %>", "a ={{ u }} =${r} =<%= n %>"),
        ("so u = v + r, $a b$ and ``c d``", "so =u = v + r =, =$a b$ and =``c d``"),
        ("$5 to $6", "=$5 to =$6"),
        ("\x1b[1;32mso\x1b[0m un\x1b[1mdo", "=\x1b[1;32m so =\x1b[0m =un =\x1b =[ =1mdo"),
        ("[W]hen (s)he", "=[ =W =] =hen =( =s =) =he"),
        ("-Who? -I did", "=- Who =? =- I did"),
        ("-GO HOME", "=- GO HOME"),
        ("use -Wall", "use =-Wall"),
        ("-Wall -o x", "=-Wall =-o x"),
        ("won&#39;t **un**do fa\u00adther go", "=won =&#39; =t =* =* =un =* =* =do =fa\u00adther go"),
        ("an ele-\nphant too", "an =ele =- | =phant too"),
        ("_so gud_ snake_case", "=_ so gud =_ ?snake_case"),
        ("either/niether w/out a/b/c/d", "either =/ niether ?w/out ?a/b/c/d"),
    ],
)
def test_tokens_and_their_protection(line, expected):
    marked = ([SIGNS[token.protection] + token.written for token in one.tokens] for one in Tokenizer().sentences(line))
    assert " | ".join(map(" ".join, marked)) == expected


def test_every_token_stands_at_its_offset_and_nothing_is_skipped():
    rng, tokenizer = random.Random(0), Tokenizer()
    pieces = [*" \t\n\u2028.,'‘-`=()<>", "c u", "goin'", "well-meant", "a)", "x = y", "é", "2", "http://a.b"]
    for _ in range(500):
        text = "".join(rng.choices(pieces, k=rng.choice([5, 30, 400])))
        placed = [pair for one in tokenizer.sentences(text) for pair in zip(one.offsets, one.tokens, strict=True)]
        assert all(text.startswith(token.written, offset) for offset, token in placed)
        covered = [offset + i for offset, token in placed for i in range(len(token.written))]
        assert [offset for offset in covered if not text[offset].isspace()] == [
            offset for offset, character in enumerate(text) if not character.isspace()
        ]
        assert all(token.rule.is_one_token or token.written.split() == [token.written] for _, token in placed)


def test_the_compiled_cutter_agrees_with_the_patterns():
    rng, tokenizer = random.Random(0), Tokenizer(keep=["kept"])
    pieces = [*"\"(.,;:!?)--'’", "a", "D", "so", "Goin", "Étude", "www", "doi", "kept", "'s", "3", "19", "x" * 63]
    pieces += [*"–—%“”@#_/", "boys", "3.5", "http://", "https://t.co"]
    for _ in range(40_000):
        chunk = "".join(rng.choices(pieces, k=rng.randint(1, 5)))
        if "in'" in chunk or "in’" in chunk or chunk.count("_") > 1:
            continue  # the line decides whether such a mark closes a quote or an emphasis
        [compiled], by_patterns = tokenizer.sentences(f"( {chunk}"), tokenizer.cut_chunk(chunk, None, False)
        assert list(map(astuple, compiled.tokens[1:])) == list(map(astuple, by_patterns.tokens)), chunk


def placed(sentence):
    return [
        (offset, token.written, token.rule) for offset, token in zip(sentence.offsets, sentence.tokens, strict=True)
    ]


def test_texts_are_cut_together_and_in_threads_as_they_are_one_by_one():
    rng, shared = random.Random(0), Tokenizer()
    pieces = [*"  \n\r\x85\u2028.`=)'", "ele-", "phant", "Été", "so", "x = y", "2moro", "😀"]
    texts = ["".join(rng.choices(pieces, k=rng.choice([0, 1, 3, 20, 300]))) for _ in range(1200)]
    alone = Tokenizer()
    expected = [(number, placed(one)) for number, text in enumerate(texts) for one in alone.sentences(text)]
    with ThreadPoolExecutor(2) as pool:
        for found in pool.map(lambda _: list(shared.numbered_sentences(texts)), range(2)):
            assert [(number, placed(one)) for number, one in found] == expected


@pytest.mark.parametrize("phrase", ["an ele- phant, `a b` too ", "plain wörds only "])
def test_a_line_of_many_blocks_is_cut_alike_throughout(phrase):
    tokenizer, times = Tokenizer(), 20_000
    [one] = tokenizer.sentences(phrase)
    found = [
        (offset % len(phrase), *rest)
        for sentence in tokenizer.sentences(phrase * times)
        for offset, *rest in placed(sentence)
    ]
    assert found == placed(one) * times


def test_a_line_that_is_not_searched_for_stretches_is_cut_as_if_it_were(monkeypatch):
    rng = random.Random(0)
    pieces = [*string.punctuation, *" ‘’", " a", "goin", "GOIN", "x = y", "{{ u }}", "<% u %>", "_so_", "'keep talkin"]
    pieces += ["Who", "n'", " b)", "é"]
    lines = ["".join(rng.choices(pieces, k=5)) for _ in range(10_000)]
    usual = [placed(one) for _, one in Tokenizer().numbered_sentences(lines)]
    always = SentenceRules(
        stretches_of=stretches_of, telltale_marks="".join(pieces), long_sentence=60, longest_sentence=200
    )
    monkeypatch.setattr("combine.text.tokenizer._SENTENCE_RULES", always)
    assert [placed(one) for _, one in Tokenizer().numbered_sentences(lines)] == usual


def test_a_block_is_a_sequence_of_its_sentences():
    [block] = Tokenizer().blocks(["one two", "", "three\nfour, five"])
    assert block.sources == [0, 2, 2]
    assert [list(sentence.offsets) for sentence in block] == [[0, 4], [0], [6, 10, 12]]
    assert block[-1] is block[2]
    assert block[1:] == list(block)[1:]
    for outside in (3, -4):
        with pytest.raises(IndexError):
            block[outside]
    assert list(Tokenizer().blocks(["", " "])) == []


def test_what_is_no_string_is_refused():
    with pytest.raises(TypeError, match="expected a string, but got bytes"):
        list(Tokenizer().numbered_sentences(["fine", b"not"]))


def test_long_chunks_of_data_are_not_kept():
    tokenizer = Tokenizer()
    tracemalloc.start()
    for number in range(100):
        list(tokenizer.sentences(f"data {number}{'x+' * 100_000}"))
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 3_000_000


def test_tokens_outlive_the_table_that_a_long_text_fills():
    words = ["".join(letters).title() for letters in product("abcdefghijklmn", repeat=4)]
    sentences = list(Tokenizer().sentences(" ".join(words)))
    assert [token.written for sentence in sentences for token in sentence.tokens] == words
    tokens = sentences[0].tokens
    assert [tokens[-1], *tokens[5:1:-2]] == [list(tokens)[-1], tokens[5], tokens[3]]
    with pytest.raises(IndexError):
        tokens[len(tokens)]


@pytest.mark.parametrize(
    ("written", "shape"),
    [
        ("so", "LOWER"),
        ("So", "TITLE"),
        ("I", "TITLE"),
        ("B4", "UPPER"),
        ("ÉTÉ", "UPPER"),
        ("iOS", "MIXED"),
        ("İzmir", "TITLE"),
        ("ǅep", "MIXED"),
        ("42", "CASELESS"),
        ("猫", "CASELESS"),
        ("", "CASELESS"),
    ],
)
def test_shapes(written, shape):
    assert shape_of(written).name == shape


def test_where_sentences_start():
    [sentence] = Tokenizer().sentences('@you Hi there. "Yes, Sam')
    words = [(place, token.written) for place, token in enumerate(sentence.tokens) if token.protection == OPEN]
    assert [written for place, written in words if sentence.starts_at(place)] == ["Hi", "Yes"]


@pytest.mark.parametrize(
    ("original", "replacement", "expected"),
    [
        ("españa", "España", "capitalization"),
        ("numeros", "números", "accent"),
        ("aver", "a ver", "spacing"),
        ("dont", "don't", "punctuation"),
        ("its", "it’s", "punctuation"),
        ("e mail", "e-mail", "punctuation"),
        ("wich", "which", "spelling"),
        ("hav", "have", "spelling"),
        ("convient", "convenient", "spelling"),
        ("wanna", "want to", "informal"),
        ("jst", "just", "informal"),
        ("luv", "love", "informal"),
        ("cause", "because", "informal"),
        ("to day", "today", "spacing"),
        ("pq", "porque", "informal"),
        ("gr8", "great", "informal"),
        ("goin", "going", "informal"),
        ("dicindo", "diciendo", "spelling"),
        ("alistarmeeee", "alistarme", "spelling"),
    ],
)
def test_edit_types(original, replacement, expected):
    assert edit_type(original, replacement) == expected
