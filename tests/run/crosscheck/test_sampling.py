import pytest

from derive import holds, parse
from derive.core.statement import Statement
from derive.run.crosscheck.sampling import sample
from derive.search.points.points import sample_points


@pytest.fixture(params=["searched", "walked"])
def points(request):
    def find(claim, *assumptions):
        statement = Statement(parse(claim), tuple(map(parse, assumptions)))
        start = sample_points(statement, 1)[0] if request.param == "walked" else None
        return sample(statement, 8, start)

    return find


def test_points_lie_inside_in_heavy_traffic_and_on_a_closed_boundary(points):
    found = points("x > 0", "mu > 0", "0 <= p <= 1", "0 < x < mu")
    assert all(holds("0 < x < mu and 0 <= p <= 1", point) for point in found)
    for place in ("0.01 < x/mu < 0.99", "x/mu > 0.999", "x < 1e-6", "p = 1"):
        assert any(holds(place, point) for point in found), place


def test_an_implication_is_sampled_where_its_condition_holds(points):
    found = points("y = x^2 + 1234 -> y > x")
    assert len(found) >= 4
    assert all(holds("y = x^2 + 1234", point) for point in found)
