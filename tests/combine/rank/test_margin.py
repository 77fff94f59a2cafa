import numpy as np
import pytest

from combine._native import MISSING
from combine.rank.learned.features import context_schema
from combine.rank.learned.fitting.forests import with_careful_margin
from combine.rank.learned.forest import bind, pack

CAREFUL = {"is_token": 1, "first_capital": 1, "line_full_stops": 1}
CARELESS = [{"first_capital": 0}, {"line_full_stops": 0}, {"addresses": 1}, {"line_errors": 1}]


@pytest.mark.parametrize("other", [{"is_token": 0}, {"first_capital": MISSING}, *CARELESS])
def test_only_the_token_of_a_careful_sentence_gets_the_margin(other):
    schema = context_schema()
    forest = with_careful_margin({"columns": ["addresses"], "trees": [0.25]}, 1.0)
    rows = np.array([[row.get(name, 0) for name in schema.names] for row in (CAREFUL, CAREFUL | other)], np.float32)
    assert bind(pack(forest), schema).score(rows).tolist() == [1.25, 0.25]
