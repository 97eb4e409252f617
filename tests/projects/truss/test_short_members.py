"""A shape search in which a member would rather vanish."""

import pytest

from projects import model_from_text, run

HANGER = """
kind = "truss"
variables = { h = { value = -1, bounds = [-1, 0] } }
materials.steel = { E = 2e11, density = 8000, tension = 1e8, compression = 1e8 }
nodes = { top = [0, 0], hook = [0, "h"], left = [-2, 0], right = [2, 0] }
supports = { top = "xy", hook = "x", left = "xy", right = "xy" }
groups = { rod = { area = 1e-3, bounds = [1e-4, 1e-2] }, beam = { area = 1e-4 } }
members = { 1 = ["top", "hook", "rod"], 2 = ["left", "top", "beam"], 3 = ["top", "right", "beam"] }
loads.weight = { hook = [0, -1e5] }
"""


def test_a_member_that_would_vanish_keeps_a_length():
    result = run(model_from_text(HANGER)).result
    assert result["feasible"] and -1e-4 < result["variables"]["h"] < 0
    assert result["objective"] == pytest.approx(8000 * 1e-4 * 4, rel=1e-3)
