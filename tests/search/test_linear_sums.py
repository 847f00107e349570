from derive import BirthDeath, ForAll, Paper, prove

ABOUT = {"integer": ["j", "m"], "sequence": ["k", "s"]}
KNOWN = ["m >= 1", "j >= 1", "forall(i, s[i] > 0)"]
WEIGHTED = "sum(k[i]*x^2/s[i], (i, 1, m))"
PICKED = "sum(k[i]*if(i = j, x, 1)^2/s[i], (i, 1, m))"


def verdict(claim, *more):
    return prove(claim, assume=[*KNOWN, *more], **ABOUT).verdict


def test_a_sum_of_unknown_terms_is_differentiated_in_a_common_factor():
    assert verdict(f"diff({WEIGHTED}, x) = 2*x*sum(k[i]/s[i], (i, 1, m))") == "proved"


def test_a_sum_of_unknown_terms_is_differentiated_in_one_of_them():
    assert verdict(f"diff({PICKED}, x) = 2*x*k[j]/s[j]", "j <= m") == "proved"


def test_a_term_beyond_the_end_of_a_sum_is_not_picked():
    assert verdict("sum(if(i = j, k[i], 0), (i, 1, m)) = k[j]") == "refuted"


def test_a_derived_term_may_stand_under_a_quantifier_on_an_index():
    paper = Paper("waits")
    i, (x, mu) = paper.integer("i", least=1), paper.positive("x mu")
    s = paper.sequence("s", i, "s[i] > x")
    W = paper.define("W", BirthDeath(arrival=x, service=mu).mean_wait, of=mu)
    assert not paper.claim("waits", ForAll(i, W(s[i]) > 0)).problem
