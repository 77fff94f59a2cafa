import itertools
import os
from contextlib import closing

import pytest

from blockseg.errors import EngineError
from combine.parallel import ordered_map


def test_order_is_kept_and_little_is_read_ahead():
    numbers = itertools.count()
    with closing(ordered_map(str, numbers, 2)) as results:
        assert list(itertools.islice(results, 200)) == list(map(str, range(200)))
    assert next(numbers) < 220


@pytest.mark.parametrize("items", [["1", "x"], map(int, "1x")], ids=["in a worker", "in the input"])
def test_an_error_comes_in_its_turn(items):
    results = ordered_map(int, items, 2)
    assert next(results) == 1
    with pytest.raises(ValueError, match="'x'"):
        next(results)


def test_a_dead_worker_is_reported():
    with pytest.raises(EngineError, match="--jobs"):
        list(ordered_map(os._exit, [1], 2))
