import pytest

import pcst


@pytest.mark.parametrize("algorithm", ["dual-ascent", "branch-and-bound"])
def test_a_tiny_number_beside_a_huge_one(algorithm):
    instance = pcst.Instance([(0, 1)], [1.0], [1e-300, 1e140])
    assert pcst.solve(instance, algorithm).objective == 1e-300


@pytest.mark.parametrize("algorithm", ["gw", "dual-ascent", "branch-and-bound"])
def test_numbers_that_underflow_give_no_false_proof(algorithm):
    solution = pcst.solve(pcst.Instance([(0, 1)], [1e140], [1e-300, 2e-300]), algorithm)
    assert solution.status == "feasible" or solution.objective == 1e-300
