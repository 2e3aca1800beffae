"""The report, in headless Chromium with no network."""

import os
import shutil
from fractions import Fraction

import pytest
from playwright.sync_api import expect, sync_playwright
from support import CERTIFICATES, EXAMPLES, INPUTS, brute_force_front, known_front, run_cli, shared

import pbproof

DESKTOP, PHONE = {"width": 1200, "height": 900}, {"width": 360, "height": 740}


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), ""
    )
    if not path:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is missing")
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def show(browser, tmp_path):
    """Opens the report on an instance, and in the end checks that it stayed quiet and offline."""
    page = browser.new_page(viewport=DESKTOP, offline=True)
    faults = []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: request.url.startswith("file:") or faults.append(request))

    def show(instance, proof=None, formula=None, **options):
        if proof is None:
            proof = tmp_path / "proof.pbp"
            pbproof.solve(instance, proof=proof, **options)
        pbproof.report(instance, proof, tmp_path / "report.html", formula=formula)
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield show
    page.close()
    assert faults == []


def costs(page, table="front"):
    rows = page.locator(f"#{table} tbody tr:not([hidden])").evaluate_all(
        "rows => rows.map(row => [...row.cells].slice(0, -1).map(cell => cell.textContent))"
    )
    return [tuple(map(int, row)) for row in rows]


def markers(page):
    """Of the front: its trace is the last but for that of a picked point."""
    return page.locator("#plot .scatterlayer .trace:has(.js-line) >> nth=0").locator(".point")


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_staircase_is_linked_to_a_sortable_table(show):
    front = known_front(EXAMPLES / "upgrade.opb")
    page = show(EXAMPLES / "upgrade.opb")
    expect(page.locator("#verdict")).to_contain_text("Verified: a Pareto front of 13 points")
    expect(page.locator("#sizes")).to_contain_text("PD cuts")
    expect(markers(page)).to_have_count(len(front))
    assert costs(page) == front
    page.get_by_role("button", name="min o2").click()
    assert costs(page) == front[::-1]
    markers(page).last.scroll_into_view_if_needed()
    page.mouse.click(*centre(markers(page).last))
    expect(page.locator("tr.picked")).to_contain_text("openssl-1.1 python-3.9")
    page.locator("#front tr[data-point='3']").click()
    assert page.evaluate("[plot.data[2].x, plot.data[2].y].flat()") == list(front[3])


def test_parallel_coordinates_filter_the_table(show):
    builder = pbproof.InstanceBuilder()
    builder.add_clause(["a", "b", "c"])
    for name in "abc":
        builder.minimise({name: 1})
    page = show(builder.build())
    assert costs(page) == brute_force_front(builder.build())
    expect(markers(page)).to_have_count(9)
    x, y = centre(markers(page).nth(2))  # the top of the third axis
    page.mouse.move(x - 30, y - 15)
    page.mouse.down()
    page.mouse.move(x + 30, y + 30, steps=4)
    page.mouse.up()
    expect(page.locator("#reset")).to_be_visible()
    assert costs(page) == [(0, 0, 1)]
    page.locator("#reset").click()
    assert len(costs(page)) == 3


def test_costs_beyond_doubles_stay_apart(show):
    page = show(INPUTS / "huge-weights.mcnf")
    assert centre(markers(page).first)[0] + 100 < centre(markers(page).last)[0]
    for _ in range(2):
        page.get_by_role("button", name="min o1").click()
    assert costs(page) == known_front(INPUTS / "huge-weights.mcnf")[::-1]


def test_decimals_and_fractions_are_plotted_and_sorted_by_value(show):
    model = pbproof.InstanceBuilder()
    model.add_integer("n", -1, 4)
    model.minimise({"n": 2.75}, name="price")
    model.maximise({"n": Fraction(1, 3)}, name="joy")
    page = show(model.build())
    assert centre(markers(page).first)[1] > centre(markers(page).last)[1] + 100
    prices = ["-2.75", "0", "2.75", "5.5", "8.25", "11"]
    for title, expected in ("min price", prices), ("min price", prices[::-1]), ("max joy", prices):
        page.get_by_role("button", name=title).click()
        assert page.locator("#front tbody td:first-child").all_inner_texts() == expected


def test_names_stay_text_and_fit_a_phone(show, tmp_path):
    names = [
        "</script><script>alert(1)</script>",
        "<img/src=x/onerror=alert(1)>",
        "$body&amp;" * 40,
    ]
    builder = pbproof.InstanceBuilder()
    builder.maximise(dict.fromkeys(names, 1))
    builder.minimise({names[0]: 1})
    proof = tmp_path / "<b>proof.pbp"
    pbproof.solve(builder.build(), proof=proof)
    page = show(builder.build(), proof)
    assert page.locator("#front .solution").last.text_content() == " ".join(names)
    expect(page.locator("header")).to_contain_text("<b>proof.pbp")
    expect(page.locator("main img, main b, main script")).to_have_count(0)
    page.set_viewport_size(PHONE)
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_forgery_is_not_shown_as_a_front(show):
    page = show(CERTIFICATES / "example.mcnf", CERTIFICATES / "forged" / "assumed.pbp")
    expect(page.locator("#verdict h2")).to_have_text("Not verified")
    expect(page.locator("#findings li.error").first).to_contain_text("assumed.pbp:")
    expect(page.get_by_text("Pareto front")).to_have_count(0)


def test_dominated_solutions_of_another_solver(show, tmp_path):
    proofs, instance = shared("proofs", "scuttle"), shared("instances", "set-cover-3.mcnf")
    formula, proof = proofs / "set-cover-3-p-minimal.opb", tmp_path / "repaired.pbp"
    source = proofs / "set-cover-3-p-minimal.pbp.xz"
    assert run_cli("convert", source, "-o", proof, "--formula", formula, "--repair").returncode == 0
    page = show(instance, proof, formula)
    front, dominated = costs(page), costs(page, "dominated")
    assert front == known_front(instance) and dominated
    assert all(any(p != d and all(map(int.__le__, p, d)) for p in front) for d in dominated)


def test_infeasible_single_objective_and_all_solutions(show):
    expect(show(INPUTS / "empty-hard-clause.mcnf").locator("#verdict")).to_contain_text(
        "infeasible"
    )
    builder = pbproof.InstanceBuilder()
    builder.add_clause(["a", "b"])
    builder.minimise({"a": 1, "b": 1})
    page = show(builder.build(), all_solutions=True)
    assert page.locator("#front li").all_text_contents() == ["a", "b"]


@pytest.mark.parametrize(("cut", "status"), [(None, 0), (-200, 1)])
def test_command_reads_a_pipe_and_gives_the_verdict(tmp_path, cut, status):
    proof, page = (CERTIFICATES / "example.pbp").read_bytes()[:cut], tmp_path / "report.html"
    done = run_cli("report", CERTIFICATES / "example.mcnf", "-", "-o", page, stdin=proof)
    assert done.returncode == status
    assert ("Not verified" in page.read_text()) == ("<stdin>:" in done.stderr) == bool(status)


@pytest.mark.parametrize("sense", ["minimise", "maximise"])
def test_the_band_of_a_gap_holds_the_true_front(show, sense):
    builder = pbproof.InstanceBuilder()
    getattr(builder, sense)({v: 3 + v * v for v in range(1, 8)}, 40)
    getattr(builder, sense)({-v: 30 - 3 * v for v in range(1, 8)}, 40)
    instance = builder.build()
    page = show(instance, gap=0.1)
    expect(page.locator("#verdict h2")).to_contain_text("every solution within 10%")
    inside = """([x, y]) => {
        const { xaxis, yaxis } = document.getElementById("plot")._fullLayout;
        const band = document.querySelector("#plot .scatterlayer .js-fill");
        const near = (i, j) => band.isPointInFill(new DOMPoint(xaxis.l2p(x) + i, yaxis.l2p(y) + j));
        return [1, -1].some((i) => near(i, 1) || near(i, -1));
    }"""
    front = brute_force_front(instance)
    xs, ys = zip(*costs(page), strict=True)  # the band is drawn only a little beyond these
    drawn = [[x, y] for x, y in front if min(xs) <= x <= max(xs) and min(ys) <= y <= max(ys)]
    assert len(drawn) > 3 and all(page.evaluate(inside, point) for point in drawn)
    for extreme in min, max:  # the ideal point, and the nadir
        assert not page.evaluate(inside, [extreme(axis) for axis in zip(*front, strict=True)])


def test_rounded_costs_are_plotted_and_sorted(show):
    page = show(EXAMPLES / "mills.lp", gap=0.05)
    cells = page.locator("#front tbody td:nth-child(2)")
    assert markers(page).count() == cells.count() and "~" in "".join(cells.all_inner_texts())
    page.locator("#front th button").nth(1).click()
    values = [float(text.lstrip("~")) for text in cells.all_inner_texts()]
    assert values == sorted(values)
