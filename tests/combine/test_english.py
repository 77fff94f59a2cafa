"""The built-in English model, by kind of change."""

import pickle
import random
import string
from concurrent.futures import ThreadPoolExecutor

import pytest

from combine import InputError, Normalizer
from combine.model.opened import Model
from combine.normalizer import pipeline_of
from combine.result import standard_forms

CHANGES = [
    ("pls txt me b4 2moro, ok?", "please text me before tomorrow, ok?"),
    ("Oh, finaly!!", "Oh, finally!!"),
    ("he wrote [“thnaks”]  twice", "he wrote [“thanks”]  twice"),
    ("u & her <3 > all", "you & her <3 > all"),
    ("luv u & her <3 > all", "love you & her <3 > all"),
    ("Thx for the lift", "Thanks for the lift"),
    ("WHERE R U GOIN", "WHERE ARE YOU GOING"),
    ("tell Oyelaran abt it", "tell Oyelaran about it"),
    ("@ur_pal thx, see www.u.org/r?b=4 #l8r", "@ur_pal thanks, see www.u.org/r?b=4 #l8r"),
    ("it was definately wierd", "it was definitely weird"),
    ("that is reallllly goooood", "that is really good"),
    ("call me l8r 2nite", "call me later tonight"),
    ("we like eachother", "we like each other"),
    ("after the footballmatch", "after the football match"),
    ("I did it my self", "I did it myself"),
    ("we need 2 talk", "we need to talk"),
    ("come wit me", "come with me"),
    ("this is 4 you", "this is for you"),
    ("ive seen it and he doesnt care", "I've seen it and he doesn't care"),
    ("It’s late and i dont care", "It’s late and i don’t care"),
    ("we're goin' home", "we're going home"),
    ("he said 'keep talkin' to me", "he said 'keep talking' to me"),
    ("ok (see u) then", "ok (see you) then"),
    ("a self-confidant anser", "a self-confidant answer"),
    ("luv it 👍🏽 ;-p", "love it 👍🏽 ;-p"),
    ("frist line\r\n\tsecnd line\n", "first line\r\n\tsecond line\n"),
    ("I do not now what to say.", "I do not know what to say."),
    ("He is much taller then his brother.", "He is much taller than his brother."),
    ("They left there coats in the hall.", "They left their coats in the hall."),
    ("We flew from London to Austrailia in May.", "We flew from London to Australia in May."),
    ("The Histroy of Science", "The History of Science"),
    ("I think thatisenough for today", "I think that is enough for today"),
    ("it is _definately_ right/incorect", "it is _definitely_ right/incorrect"),
]
UNTOUCHED = [
    "She has a dry wit.",
    "We bought 4 chairs and 2 lamps for $80.",
    "Open 10-6, at 3pm on the 2nd (5km away).",
    "The colour of the center is grey, or gray.",
    "Ngozi met Tarquinius in Ljubljana.",
    "Mail u.r@example.org or run setup.py --dry-run in src/utils.",
    "Plan B is in part (c), said J. Smith.",
    "Run `cat msg txt` with --format=txt, or see example.com/?u and msg/ :thx: ${msg}",
    'Set u = v + r in <msg id="u">, a) here or b) there.',
    "We met Wen Jiabao at gate B4.",
    "u´re to\u200bu\u200br",
    "I waited some time for the bus.",
    "naïve cafe\u0301 мир 你好",
    "The survey covered 4 schools in 2 districts.",
    "The distance r is divided by the number n of points.",
    pytest.param("Let u be a vector", marks=pytest.mark.xfail(strict=True, reason="it reads as a message")),
    "The enzyme cleaves fibrin and releases kinin.",
    "The tumour was analysed at the centre.",
    "Her exposé of the protégé was passé.",
    "Je pense que le gouvernement a un problème important.",
    "Wir haben das Problem im Winter nicht erkannt.",
    "the angle θ is 5 in 東京",
    "It is a remark-\nable con-\nstruction.",
    "Hi {{ usr.nme }}, it wasn&apos;t **un**done or ig\u00adnored",
    "brb, ttyl",
    "x" * 5000,
    "",
]


@pytest.fixture(scope="module")
def english():
    return Normalizer.load("en")


@pytest.mark.parametrize(("text", "expected"), CHANGES)
def test_changes(english, text, expected):
    assert english.normalize(text).text == expected


@pytest.mark.parametrize("text", UNTOUCHED, ids=lambda text: text[:40])
def test_standard_text_stays(english, text):
    assert english.normalize(text).edits == []


@pytest.mark.parametrize("token", ["6September", "14October", "3children"])
def test_a_number_before_a_word_is_not_dropped(token):
    result = Normalizer.load(threshold=0.05).normalize(f"They left the town on {token} and never came back.")
    assert token.rstrip(string.ascii_letters) in result.text


def test_no_edit_brings_in_a_slur():
    slurs = Model("en").manifest.policy.never_written
    lines = [f"u r such a {word[:2]}{word[1]}{word[1:]} lol" for word in slurs]
    results = Normalizer.load(threshold=0.2).normalize_many(lines)
    offered = {word for result in results for edit in result.edits for word in (edit.replacement, *edit.alternatives)}
    assert "you" in offered
    assert slurs
    assert offered.isdisjoint(slurs)
    pipeline = pipeline_of(Normalizer.load())
    verdicts = [pipeline.explain(sentence, 4) for line in lines for sentence in pipeline.tokenizer.sentences(line)]
    explained = {word for verdict in verdicts for word, _ in verdict.confidences}
    assert len(explained) > len(slurs)
    assert explained.isdisjoint(slurs)


def test_an_edit_says_where_what_and_why(english):
    [edit] = english.normalize("👋 see you tmrw!").edits
    assert (edit.start, edit.end, edit.original, edit.replacement, edit.type) == (
        10,
        14,
        "tmrw",
        "tomorrow",
        "informal",
    )
    assert 0.5 < edit.confidence <= 1
    assert {"mt", "memory"} <= set(edit.systems)


@pytest.mark.parametrize("rank", ["learned", "rules"])
@pytest.mark.parametrize("systems", ["mt", "crf", "spell", "gestalt", "rewrite", "crf,spell", "mt,crf,spell"])
def test_any_systems_work_with_a_ranker(systems, rank):
    normalizer = Normalizer.load(systems=systems.split(","), rank=rank)
    assert normalizer.normalize("a beautifull day").text == "a beautiful day"
    found = normalizer.suggest("Beautifull", top=3)
    assert found[0].word == "beautiful"
    assert [c.score for c in found] == sorted((c.score for c in found), reverse=True)


def test_suggestions_never_hold_the_token(english):
    assert "wit" not in [candidate.word for candidate in english.suggest("wit", top=0)]
    assert english.suggest_many(["", "x" * 100]) == [[], []]


def test_a_higher_threshold_keeps_the_surer_edits():
    text = "u r so smrt n i luv teh blorf wen its l8"
    found = [Normalizer.load(threshold=threshold).normalize(text).edits for threshold in (0.05, 0.9, 1)]
    assert found[1] == [edit for edit in found[0] if edit.confidence >= 0.9]
    assert len(found[0]) > len(found[1]) > len(found[2])


def test_kept_words_stay_in_any_case():
    assert Normalizer.load(keep=["Thx", "self"]).normalize("thx u, my self").text == "thx you, my self"
    assert Normalizer.load(keep=["c u"]).normalize("C u, thx").text == "C u, thanks"


def test_a_list_of_tokens_has_no_merges(english):
    tokens = ["see", "you", "to", "morrow"]
    forms = [standard_forms(tokens, english.edit_tokens([tokens], listed=listed)[0]) for listed in (False, True)]
    assert forms == [["see", "you", "tomorrow", ""], tokens]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"systems": ["mt", "magic"]}, "unknown system 'magic'; choose from mt"),
        ({"systems": ["nmt"]}, "has no system 'nmt'"),
        ({"rank": "best"}, "unknown ranker 'best'"),
        ({"threshold": 2}, "from 0 to 1"),
        ({"model": "nowhere"}, "no such model"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(InputError, match=message):
        Normalizer.load(**options)


def random_texts(count):
    rng = random.Random(7)
    pieces = [
        *"  \t\n.,'’-_@#<>|\\2²ßİſ\u0301\u200d\x00\x02\x1f\xa0\ud83d😀字",
        "u",
        "pls",
        "to morrow",
        "Teh",
        "<s>",
        "</s>",
    ]

    def piece():
        return rng.choice(pieces) if rng.random() < 0.9 else chr(rng.randrange(0x30000))

    return ["".join(piece() for _ in range(rng.randrange(40))) for _ in range(count)]


@pytest.mark.parametrize(("model", "rank"), [("en", "learned"), ("en", "rules"), ("en-historical", "learned")])
def test_edits_reproduce_the_output_of_any_text(model, rank):
    texts = random_texts(400)
    results = Normalizer.load(model, rank=rank).normalize_many(texts)
    assert sum(len(result.edits) for result in results) > 0
    for text, result in zip(texts, results, strict=True):
        bounds = [bound for edit in result.edits for bound in (edit.start, edit.end)]
        assert bounds == sorted(bounds)
        assert all(text[edit.start : edit.end] == edit.original != edit.replacement for edit in result.edits)
        spliced = text
        for edit in reversed(result.edits):
            spliced = spliced[: edit.start] + edit.replacement + spliced[edit.end :]
        assert spliced == result.text


def test_a_long_line_keeps_its_offsets(english):
    assert english.normalize("so pls come home. " * 3000).text == "so please come home. " * 3000


def test_batches_threads_and_pickles_agree(english):
    texts = [text for text, _ in CHANGES] + random_texts(100)
    expected = english.normalize_many(texts)
    pickled = pickle.dumps(english)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(pickle.loads(pickled).normalize, texts)) == expected
    assert len(pickled) < 1000
