import itertools
import os
from contextlib import closing

import pytest

from blockseg.errors import EngineError
from combine.run.parallel import ordered_map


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


def gives_up_at_three(number):
    return next(iter(range(number, 3)))


@pytest.mark.parametrize("processes", [1, 2])
def test_a_stray_stop_iteration_does_not_pass_for_the_end(processes):
    with pytest.raises(RuntimeError, match="StopIteration"):
        list(ordered_map(gives_up_at_three, range(6), processes))
