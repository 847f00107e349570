"""The HTML page, in a real browser with JavaScript turned off."""

import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

from derive import Paper
from derive.report.documents.appendix import Documents

NASTY = '<script>document.title = "x"</script> &amp; <img src=x> "\' </style>'
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        pytest.skip("Chromium is not installed, so the page is not tested in a browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="module")
def hostile(verify):
    paper = Paper("a&b", NASTY, NASTY, NASTY)
    x = paper.positive("x", NASTY)
    paper.describe(NASTY)
    paper.convention(NASTY)
    paper.define("f", x + 1, NASTY)
    paper.section(NASTY)
    paper.claim(NASTY, x > 0, f"{NASTY} $x_1<b^->$ `{NASTY}`", convention=NASTY, argued=NASTY)
    paper.claim("false", x < 1, NASTY)
    paper.claim("unread", NASTY)
    paper.finding(NASTY, "false", cause=NASTY)
    paper.good_news(NASTY, NASTY)
    paper.uncheckable(NASTY + "2", NASTY, NASTY)
    paper.table(NASTY, NASTY, [NASTY], [[NASTY]])
    marks, labels = {NASTY: 0.5}, {NASTY: (0.5, 0.5)}
    paper.figure("g", NASTY, {NASTY: x, "b": 2 * x}, (x, 0, 1), y=NASTY, marks=marks, labels=labels)
    return verify(paper)


@pytest.fixture
def opened(toll, hostile, browser, tmp_path):
    """The papers are verified first, since the browser's driver does not survive a fork."""

    def page(outcome, **options):
        (file := tmp_path / "page.html").write_text(Documents(outcome).page(), encoding="utf-8")
        found = browser.new_context(java_script_enabled=False, **options).new_page()
        found.requested = []
        found.on("request", lambda request: found.requested.append(request.url))
        found.goto(file.as_uri())
        return found

    return page


def test_it_opens_with_the_findings_and_asks_for_nothing_else(opened, toll):
    page = opened(toll)
    assert page.locator("h2").all_inner_texts()[:2] == ["Findings", "Claims"]
    assert len(page.requested) == 1
    expect(page.locator("#exhibits svg[role=img]")).to_be_visible()
    assert page.locator("mfrac").first.bounding_box()["height"] > 15


def test_the_filter_works_from_the_keyboard_and_a_link_overrides_it(opened, toll):
    page = opened(toll)
    page.locator("input[value=all]").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    shown = page.locator("article:visible h4 > span:first-child")
    expect(shown).to_have_text(["Equation (2)", "Theorem 1"])
    page.locator("article:visible").get_by_role("link", name="Equation (2), corrected").click()
    expect(shown).to_have_count(3)


def test_a_proof_unfolds_from_the_keyboard_and_links_to_what_it_rests_on(opened, toll):
    claim = opened(toll).locator('[id="claim:theorem-2"]')
    link = claim.locator("details p a")
    expect(link).to_be_hidden()
    claim.locator("summary").press("Enter")
    expect(link).to_be_visible()
    assert link.get_attribute("href") == "#claim:lemma-1"


def test_nothing_is_wider_than_a_phone(opened, toll):
    page = opened(toll, viewport={"width": 340, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 340


@pytest.mark.parametrize(("scheme", "light"), [("light", True), ("dark", False)])
def test_it_follows_the_colour_scheme(opened, toll, scheme, light):
    style = "getComputedStyle(document.body).backgroundColor"
    red = int(re.findall(r"\d+", opened(toll, color_scheme=scheme).evaluate(style))[0])
    assert (red > 128) == light


def test_it_prints_with_the_proofs_unfolded(opened, toll, tex):
    pdf = opened(toll).pdf()
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True).stdout.decode()
    assert "It rests on Lemma 1" in text and "all (" not in text


def test_users_text_stays_text_in_every_field(opened, hostile):
    page = opened(hostile)
    assert page.locator("script, img, b").count() == 0 and len(page.requested) == 1
    assert page.title() == NASTY == page.locator("h1").inner_text()
    assert page.locator("td").last.inner_text() == NASTY
