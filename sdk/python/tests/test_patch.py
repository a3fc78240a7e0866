import copy
import json
import random
from pathlib import Path

import pytest

from simsa.room import apply_patch

# Each is a state, a patch, and the result or "refused".
CASES = json.loads((Path(__file__).parents[3] / "tests/data/patch-cases.json").read_text())


@pytest.mark.parametrize("before, patch, expected", CASES)
def test_a_case_gives_its_result_or_is_refused_and_changes_nothing(before, patch, expected):
    state, text = copy.deepcopy(before), json.dumps(patch)
    if expected == "refused":
        with pytest.raises(ValueError, match="a patch"):
            apply_patch(state, patch)
        assert state == before
    else:
        assert apply_patch(state, patch) == expected
    assert json.dumps(patch) == text


def test_replacing_the_whole_keeps_the_callers_object():
    state = {"a": 1}
    apply_patch(state, [{"op": "replace", "path": "", "value": {"b": 2}}])
    assert state == {"b": 2}


def test_a_random_patch_does_what_its_operations_do_one_by_one_or_nothing():
    pick = random.Random(6902).choice
    pointers = [start + end for start in ("", "/a", "/b") for end in ("/0", "/1", "/-", "/a", "/b")]
    before = {"a": [1, [2]], "b": {"a": 3, "b": []}}
    applied = 0
    for _ in range(3000):
        state, stepwise, patch = copy.deepcopy(before), copy.deepcopy(before), []
        try:
            while len(patch) < 4:
                kind = pick(["add", "add", "remove", "replace", "move", "copy"])
                patch.append({"op": kind, "path": pick(pointers), "from": pick(pointers), "value": pick([1, [], {}])})
                apply_patch(stepwise, patch[-1:])
        except ValueError:
            with pytest.raises(ValueError):
                apply_patch(state, patch)
            assert state == before, patch
        else:
            assert apply_patch(state, patch) == stepwise, patch
            applied += 1
    assert applied > 10
