import pytest

from combine.edit_types import edit_type
from combine.tokens import FIXED, MARKED, WORD, Tokenizer

SIGNS = {FIXED: "=", MARKED: "?", WORD: ""}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("don't stop, ok?!", "don't stop =, ok =?!"),
        ("@me #tag http://a.b/c,d :-D", "=@me =#tag =http://a.b/c,d =:-D"),
        ("2 $2 2% 3.50 gr8 10am", "?2 =$2 =2 =% ?3.50 gr8 ?10am"),
        ("w/o a_b x@y.z", "?w/o ?a_b =x@y.z"),
        ("well-meant", "=well =- meant"),
        ("get 'em 'now'", "get ?'em =' now ='"),
        ("cafe\u0301 <b> &amp; `u r`", "cafe\u0301 =<b> =&amp; =` =u =r =`"),
    ],
)
def test_tokens_and_their_freedom(line, expected):
    [sentence] = Tokenizer().sentences(line)
    assert " ".join(SIGNS[token.freedom] + token.written for token in sentence.tokens) == expected


def test_where_sentences_start():
    [sentence] = Tokenizer().sentences('@you Hi there. "Yes, Sam')
    words = [(place, token.written) for place, token in enumerate(sentence.tokens) if token.freedom == WORD]
    assert [written for place, written in words if sentence.starts_at(place)] == ["Hi", "Yes"]


@pytest.mark.parametrize(
    ("original", "replacement", "expected"),
    [
        ("españa", "España", "capitalization"),
        ("numeros", "números", "accent"),
        ("aver", "a ver", "spacing"),
        ("dont", "don't", "spacing"),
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
