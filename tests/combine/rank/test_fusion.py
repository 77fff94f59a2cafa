import random
from itertools import permutations

import pytest

from blockseg.candidate import Candidate
from combine.rank.fusion import fuse


def candidates(words):
    return [Candidate(word, -float(position)) for position, word in enumerate(words.split())]


def fused(token="?", **lists):
    return " ".join(c.word for c in fuse(token, {name: candidates(words) for name, words in lists.items()}))


def series(letter, last, first=1):
    return " ".join(f"{letter}{number}" for number in range(first, last + 1))


RULES = {
    "comb1: shared by sum of positions, then in turn": (
        {"mt": "a b c d", "twostep": "c x b y z w"},
        "c b a x d y z w",
    ),
    "comb2: mt leads the turns": ({"mt": "a b c", "crf": "x"}, "a x b c"),
    "comb2: turns count only what remains": ({"mt": "s a b", "crf": "x y s"}, "s a x b y"),
    "comb2: a full tie keeps mt's order": ({"mt": "b a", "crf": "a b"}, "b a"),
    "comb2: tenth place is shared": ({"mt": series("m", 10), "crf": "x m10"}, f"m10 m1 x {series('m', 9, 2)}"),
    "comb2: eleventh place is not": ({"mt": series("m", 11), "crf": "x m11"}, f"m1 x m2 m11 {series('m', 10, 3)}"),
    "comb2: no list is cut": ({"mt": series("m", 40), "crf": "m1"}, series("m", 40)),
    "comb3: spell and twostep outvote a shared word": ({"mt": "a s", "twostep": "x s", "spell": "x"}, "x s a"),
    "comb4: spell and mt agree": ({"mt": "a s b", "crf": "x s y", "spell": "a"}, "a s x b y"),
    "comb4: mt and crf agree": ({"mt": "a b", "crf": "a x", "spell": "b"}, "a b x"),
    "comb4: no agreement, so spell is ignored": ({"mt": "a s", "crf": "x s", "spell": "q a"}, "s a x"),
    "comb5: in three, in two, then crf, mt, twostep": (
        {"mt": "p m q all", "crf": "p c r all", "twostep": "r t q all"},
        "all p r q c m t",
    ),
    "comb5: the top 30 of each": (
        {"mt": series("m", 31), "crf": series("c", 31), "twostep": series("t", 31)},
        " ".join(series(letter, 30) for letter in "cmt"),
    ),
    "comb6: four agree": ({"mt": "a m", "crf": "a c", "twostep": "a t", "spell": "a"}, "a c m t"),
    "comb6: three agree": ({"mt": "a s", "crf": "a s", "twostep": "t s", "spell": "a"}, "a s t"),
    "comb6: two are too few": ({"mt": "a s", "crf": "c s", "twostep": "t s", "spell": "a"}, "s c a t"),
    "comb6 with an empty list is comb4": ({"mt": "a s", "crf": "c s", "twostep": "", "spell": "a"}, "a s c"),
    "comb6 with empty spell is comb5": ({"mt": "a b", "crf": "c d", "twostep": "t", "spell": ""}, "c d a b t"),
    "comb5 with an empty list is comb1": ({"mt": "a b", "crf": "", "twostep": "t u"}, "a t b u"),
    "comb4 with an empty list is a rule of two": ({"mt": "a b", "crf": "", "spell": "q r"}, "a q b"),
    "spell left alone has its whole list": ({"mt": "", "crf": "", "spell": "q r"}, "q r"),
    "all empty": ({"mt": "", "crf": ""}, ""),
    "spell's choice can be the shared word": ({"mt": "a b", "spell": "b a"}, "b a"),
    "two other systems": ({"gestalt": "g s h", "rewrite": "r s"}, "s r g h"),
    "four lists": ({"mt": "two three", "nmt": "two three", "historical": "h three", "gestalt": "g"}, "three two h g"),
    "three of five are a majority": (
        {"mt": "a s", "crf": "a s", "nmt": "n s", "rewrite": "r s", "spell": "a"},
        "a s n r",
    ),
}


@pytest.mark.parametrize(("lists", "expected"), RULES.values(), ids=RULES)
def test_rule_in_every_order_of_the_systems(lists, expected):
    for order in permutations(lists.items()):
        assert fused(**dict(order)) == expected


@pytest.mark.parametrize("token", ["lrg", "LRG"])
def test_tie_goes_to_the_longest_common_subsequence(token):
    assert fused(token, mt="log lag large", crf="lurgy large lag") == "large lag log lurgy"
    assert fused(token, mt="lag x", crf="large lag", twostep="y large") == "large lag x y"


def test_one_system_keeps_its_scores():
    own = [Candidate("b", -0.5), Candidate("a", -7.0, review=True)]
    assert fuse("x", {"spell": own}) == [Candidate("b", -0.5, ("spell",)), Candidate("a", -7.0, ("spell",), True)]


def test_fused_candidates_know_their_origin_and_need_review_only_if_all_say_so():
    lists = {
        "spell": candidates("a b"),
        "historical": [Candidate(word, 0, review=True) for word in "abc"],
        "mt": [Candidate("a", 0), Candidate("b", 0, review=True)],
    }
    assert [(c.word, c.systems, c.review) for c in fuse("x", lists)] == [
        ("a", ("mt", "historical", "spell"), False),
        ("b", ("mt", "historical"), True),
        ("c", ("historical",), True),
    ]


def test_any_set_gives_distinct_proposed_words_with_falling_scores():
    rng = random.Random(0)
    systems = ["mt", "crf", "twostep", "spell", "gestalt", "rewrite", "historical", "nmt"]
    for _ in range(300):
        lists = {
            name: rng.sample("abcdefghijklmnop", rng.randint(0, 14)) for name in rng.sample(systems, rng.randint(1, 8))
        }
        result = fuse("abc", {name: candidates(" ".join(words)) for name, words in lists.items()})
        words, scores = [c.word for c in result], [c.score for c in result]
        assert len(set(words)) == len(words)
        assert scores == sorted(set(scores), reverse=True)
        assert all(c.systems and all(c.word in lists[name] for name in c.systems) for c in result)
        assert set(words) >= {word for name in lists.keys() - {"spell"} for word in lists[name]}
