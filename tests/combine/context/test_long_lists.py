import random
import string

from combine._native import WordList
from combine.context.long_lists import open_long_lists, write_long_lists


def test_a_list_holds_all_its_words_and_few_others(tmp_path):
    rng = random.Random(0)
    words = list({"".join(rng.choices(string.ascii_lowercase + "éß", k=7)) for _ in range(20_000)})
    write_long_lists({"names": words[:10_000]}, tmp_path)
    lists = open_long_lists(tmp_path)
    assert all(word in lists["names"] for word in words[:10_000])
    assert 40 < sum(word in lists["names"] for word in words[10_000:]) < 130
    assert not any(word in lists["terms"] for word in words)


def test_the_hash_of_saved_lists_never_changes():
    assert WordList.build(["quokka", "zürich", "falsy"]).hex() == "b9876cd1"
