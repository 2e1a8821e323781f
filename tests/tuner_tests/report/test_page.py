"""The report in a real browser, for each kind of job."""

import base64
import csv
import json
import re
from random import Random

import pytest

import tuner
from support.browser import choose, chromium, errors, text, visit
from support.tuning import wait_for

pytestmark = pytest.mark.xdist_group("page")

HOSTILE = "$$\\frac$$</script><img src=x onerror=alert(1)>"
LONG = "a_very_long_name_" * 12
X = {"from": 0.0, "to": 1.0, "default": 0.7}
INSTANCES = {"train": {"instances": [1, 2, 3]}, "test": {"instances": list(range(4, 34)), "repeats": 5}}


def noisy(c, instance, seed):
    return 1 + c["x"] * instance + Random(repr((c, seed))).random()


def failing(c, instance, seed):
    print(HOSTILE)
    if c["x"] > 0.8:
        raise ValueError(HOSTILE)
    (tuner.current_run().artifacts / "model #1.txt").write_text("weights")
    return noisy(c, instance, seed)


def measured(c, instance, seed):
    return {"cost": noisy(c, instance, seed), "size": 2 - c["x"], "time": 1 + (c["x"] - 0.5) ** 2}


JOBS = {
    "failures": (failing, {"parameters": {"x": X, HOSTILE: [HOSTILE, "b"]}, "start": [{"x": 0.9}]}),
    "limits": (measured, {"limits": [{"of": "size", "at_most": 1.6}]}),
    "front": (measured, {"objective": [{"of": name} for name in ("cost", "size", "time")]}),
    "worse": (lambda c, i, s: noisy({"x": c["x"] if i < 4 else 1 - c["x"]}, i, s), {}),
    "untested": (noisy, {"test": None}),
    "few-repeats": (noisy, {"test": INSTANCES["test"] | {"repeats": 2}, "objective": {"scale": "per-instance"}}),
    "long-names": (
        lambda c, i, s: noisy({"x": c[LONG]}, len(i) - len(LONG), s),
        {
            "parameters": {LONG: X},
            "train": {"instances": [LONG + "x"]},
            "test": {"instances": [LONG + "y" * n for n in range(1, 7)], "repeats": 5},
            "compare": {LONG: {"parameters": {LONG: 0.9}}},
        },
    ),
}


@pytest.fixture(scope="module")
def browser():
    with chromium() as own:
        yield own


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    def run(name, cost, more):
        scenario = {"target": {"python": cost}, "parameters": {"x": X}, **INSTANCES, **more}
        scenario = {key: value for key, value in scenario.items() if value is not None}
        return tuner.tune(scenario, runs=30, workers=1, out=tmp_path_factory.mktemp(name))

    return {name: run(name, *job) for name, job in JOBS.items()}


def show(browser, result, *size):
    visit(browser, (result.folder / "report.html").as_uri(), *size)


def column(browser, heading):
    """Its cells' texts, in the first table that has it."""
    script = """const heading = [...document.querySelectorAll("th")].find((one) => one.textContent === arguments[0]);
        return [...heading.closest("table").tBodies[0].rows].map((row) => row.cells[heading.cellIndex].textContent)"""
    return browser.execute_script(script, heading)


def rows(result, name):
    return list(csv.DictReader((result.folder / name).read_text().splitlines()))


@pytest.mark.parametrize("name", JOBS)
def test_the_first_screen_answers_and_agrees_with_the_tables_and_files(browser, results, name):
    result = results[name]
    show(browser, result)
    answers = browser.find_elements("css selector", ".answer")
    assert len(answers) == 3 and answers[-1].rect["y"] + answers[-1].rect["height"] < 800
    assert result.details["summary"][0].startswith(text(browser, ".verdict"))
    assert result.verdict in browser.find_element("css selector", ".verdict").get_attribute("class")
    assert result.verdict == {"worse": "worse", "untested": "untested", "front": "no_difference"}.get(name, "better")
    assert (text(browser, ".answer pre") or None) == (
        result.details["recommended_usage"] if result.recommended != result.default else None
    )
    assert text(browser, "#shown").endswith(f"of {len(rows(result, 'runs.csv'))} runs.")
    if result.verdict in ("better", "worse"):
        tuned = next(row for row in rows(result, "comparison.csv") if row[""] == "tuned")
        assert tuned["verdict"] == result.verdict == column(browser, "verdict")[1].split()[-1]
        assert f"{float(tuned['gain']):+.3g}" in answers[0].text
        assert sum("worse" in cell for cell in column(browser, "result")) == int(tuned["worse"])
    assert not errors(browser)


@pytest.mark.parametrize("name", ["failures", "long-names", "front"])
def test_a_phone_shows_each_name_with_its_result_and_legible_labels(browser, results, name):
    show(browser, results[name], 390, 844)
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 390
    result = browser.find_element("xpath", '//th[.="result"]').rect
    assert result["x"] + result["width"] <= 390
    script = """return [...document.querySelectorAll("figure text")].filter((one) => one.checkVisibility())
        .map((one) => [parseFloat(getComputedStyle(one).fontSize), one.getScreenCTM()])
        .map(([size, scale]) => size * Math.hypot(scale.a, scale.b))"""
    assert min(browser.execute_script(script)) >= 10


def test_users_text_stays_text_and_nothing_is_fetched(browser, results):
    browser.get_log("performance")
    show(browser, results["failures"])
    choose(browser, "#against", HOSTILE)
    choose(browser, "#new-filter", HOSTILE)
    script = """const all = (root) => [...root.querySelectorAll("*")].flatMap(
            (one) => [one, ...(one.shadowRoot ? all(one.shadowRoot) : [])]);
        return all(document).filter((one) => one.matches(arguments[0])).map((one) => one.textContent)"""
    wait_for(lambda: HOSTILE in browser.execute_script(script, ".slick-column-name"))
    assert not browser.execute_script(script, "img") and not errors(browser)
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = {event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"}
    assert not [url for url in asked if not url.startswith(("data:", "chrome")) and not url.endswith("/report.html")]


def test_the_explorer_filters_runs_and_opens_their_output_and_files(browser, results):
    result = results["failures"]
    show(browser, result)
    link = browser.find_element("link text", "model #1.txt").get_attribute("href")
    choose(browser, "#named", "default")
    assert {"search", "test"} <= set(column(browser, "stage"))
    choose(browser, "#new-filter", "x")
    browser.find_element("css selector", "#filters input").send_keys("0.85\t")
    values = {row["configuration"]: float(row["x"]) for row in rows(result, "configurations.csv")}
    expected = sum(values[row["configuration"]] >= 0.85 for row in rows(result, "runs.csv"))
    assert expected and text(browser, "#shown").startswith(f"{expected} of")
    script = """const table = document.querySelector("#configurations > .bk-DataTable");
        return table?.shadowRoot.querySelector(".slick-row .slick-cell")"""
    wait_for(lambda: browser.execute_script(script + "?.textContent.match(/^\\d+$/)"))
    browser.execute_script(script).click()
    assert "Why it failed" in text(browser, "#opened") and HOSTILE in text(browser, "#opened pre")
    browser.get(link)
    assert text(browser, "body") == "weights"


def test_a_point_of_a_front_is_picked_with_its_line(browser, results):
    result = results["front"]
    show(browser, result)
    options = [one.text for one in browser.find_elements("css selector", "#named option")]
    choose(browser, "#named", next(one for one in options if re.search(r"point 2\b", one)))
    assert text(browser, "#opened pre") == repr(result.front[1]["configuration"])


def test_columns_sort_by_value_and_a_long_table_says_that_it_has_more(browser, results):
    show(browser, results["failures"])
    more = browser.find_element("css selector", ".more")
    table = more.find_element("xpath", "..//table")
    assert more.text == "Show all 30 rows" and len(table.text.splitlines()) < 20
    more.click()
    assert len(table.text.splitlines()) > 30
    cells = ["not detected", "100%", "<1%", "37 to 40", "4.5 to 9", "-2e-05 to +3", "1,200", "+0.5"]
    script = """const [table, cells] = arguments;
        table.tBodies[0].replaceChildren(...cells.map((one) => element("tr", element("td", one))))"""
    browser.execute_script(script, table, cells[1:] + cells[:1])
    table.find_element("tag name", "button").click()
    assert column(browser, "instance") == [cells[place] for place in (5, 7, 2, 4, 3, 1, 6, 0)]


def test_too_few_runs_are_said_to_be_so_and_scaled_costs_have_one_size_of_gain(browser, results):
    show(browser, results["few-repeats"])
    assert "too few runs to tell" in text(browser, "#report") and column(browser, "result").count("ahead") > 25
    assert not re.search(r"against \d|\d%\)", text(browser, ".answer"))


def test_the_alternatives_begin_with_the_recommendation(browser, results):
    show(browser, results["worse"])
    assert column(browser, "differs from the first in")[0] == ""
    assert browser.find_element("xpath", '//th[.="runs"]/ancestor::table//td').text == "recommended"


def test_it_prints_on_a_few_pages(browser, results):
    show(browser, results["failures"])
    assert 1 < len(re.findall(rb"/Type /Page\b", base64.b64decode(browser.print_page()))) <= 5
