"""Whatever is done to our own files, the answer is a result or a refusal, never a traceback."""

import json

import pytest
from mutations import KINDS, outcome

SEEDS = {"study": 6}


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_or_a_refusal(tmp_path, kind):
    statuses = set()
    for seed in range(SEEDS.get(kind, 12)):
        (folder := tmp_path / str(seed)).mkdir()
        ran = outcome(kind, seed, folder)
        statuses.add(ran.status)
        if ran.status:
            assert ran.err.startswith(("Error: ", "Fault: ")), seed
        elif not ran.out.startswith("Wrote"):
            assert json.loads(ran.out, parse_constant=pytest.fail)["format"] == 1, seed
    assert statuses == {0, 2}
