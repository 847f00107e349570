"""Nothing that an author puts into a derivation is lost."""

import pytest

from derive import Derivation, InputError, Obligation, Paper, derived, parse, verify

FALSE = Obligation("sign", parse("a < 0"), "It is negative.")


@pytest.mark.parametrize("given", [lambda: FALSE, lambda: [FALSE], lambda: iter([FALSE])])
def test_every_claim_rests_on_obligations_however_they_are_given(given):
    paper = Paper("own")
    term = derived(paper.positive("a"), Derivation(obligations=given()))
    paper.claim("first", term > 0)
    paper.claim("second", term > -1)
    results = verify(paper)
    assert (results["first"].verdict, results["second"].verdict) == ("open", "open")


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Derivation((FALSE,)), "`steps` holds only Steps"),
        (lambda: Derivation((), (FALSE.claim,)), "`obligations` holds only Obligations"),
        (lambda: Derivation((), (), FALSE), "`route` is a function"),
        (lambda: derived(parse("a"), FALSE), "needs a Derivation"),
        (lambda: derived(parse("a"), None), "needs a Derivation"),
    ],
)
def test_an_obligation_in_the_wrong_place_is_refused(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
