"""A whole campaign, from import to export, with a lead and three annotators at once.

Everything is done, and found out, through the pages. The audit's sample differs from run to run.
"""

import re
import time
from collections import Counter, defaultdict

from playwright.sync_api import expect

from hetconv.formats.read import read_trees
from hetconv.workspace.team.holds import LEASE_SECONDS
from tests.browser.editor_page import EditorKeys
from tests.browser.steps import (
    JOB_MILLISECONDS,
    button,
    column,
    download,
    enter,
    go,
    pick,
    settle,
    unfold,
    upload,
)

TEAM, LEAD = "for the team", "for the lead"
#: The keys of each annotator's correction, so that any two of them differ on a sentence.
HABITS = {"Ada": "Home w N P Enter", "Bo": "End w N P Enter", "Cy": ""}
OWN_RULE = "\nrule: no-ZZ\npattern: ZZ\nmessage: We have given up ZZ.\n"
GUIDELINES = "## NP: noun phrase\nPremodifiers stay flat."


def test_a_campaign_from_import_to_export(new_page, run_app, sample):
    lead = new_page("Lena")
    with run_app(password=TEAM, lead=LEAD) as server:
        sign_in(lead, server.url, LEAD)
        set_up(lead, sample)
        share_out(lead)

        team = {name: start_reviewing(new_page(name), server) for name in HABITS}
        accepted = defaultdict(dict)
        break_a_rule(team["Ada"])
        review_the_sample(team, accepted)
        twice = sorted(number for number, versions in accepted.items() if len(versions) > 1)
        check_progress(lead, accepted, twice)

        hand_over_all_but_the_open_sentence(lead, team["Bo"])
        team["Cy"].page.close()
        closed_at = time.monotonic()
        try_what_is_the_leads(team["Bo"].page, server, twice[0])
        read_the_agreement(lead, twice)
        expected = {number: [*versions.values()][-1] for number, versions in accepted.items()}
        side_with_the_second_annotators(lead, twice[1:], accepted)
        expected[twice[0]] = edit_and_settle(lead, twice[0])
        estimate = read_the_estimate(lead)
        take_back_the_closed_tabs_sentence(lead, closed_at)

        go(lead, "Export")
        trees = read_trees(download(lead, "Download 125 trees"))
        statement = download(lead, "Data statement").read_text("utf-8")

    assert [tree.words() for tree in trees] == [sentence.words for sentence in sample.source]
    assert {number: phrases_of(trees[number - 1]) for number in expected} == expected
    for name in HABITS:
        assert f"| {name} | {sum(name in versions for versions in accepted.values())} |" in statement
    assert f"| Lena (adjudicating) | {len(twice)} |" in statement
    assert f"| Finished trees, % | {estimate} |" in statement
    assert "| source | source.conllu |" in statement


def sign_in(page, url, password):
    page.goto(url)
    enter(page, "Your team's password, or the lead's", password)


def set_up(lead, sample):
    enter(lead, "Name of the new project", "Ours")
    for role, name in (("source", "source.conllu"), ("target", "target.mrg")):
        panel = upload(lead, role, {name: (sample.folder / name).read_bytes()})
        button(panel, "Import ").click()
        expect(panel.get_by_role("status")).to_contain_text("Imported")
    button(lead, "Convert").click()
    settle(lead)

    # The rules are written while the conversion runs.
    lead.get_by_role("tab", name="Rules and guidelines").click()
    rules, guidelines = lead.locator(".st-key-rules_panel"), lead.locator(".st-key-guidelines_panel")
    button(rules, "Propose from the target").click()
    expect(rules.get_by_role("textbox")).to_have_value(re.compile("rule: known-category"))
    settle(lead)
    rules.get_by_role("textbox").fill(rules.get_by_role("textbox").input_value() + OWN_RULE)
    button(rules, "Save the rules").click()
    expect(rules).to_contain_text("by Lena")
    settle(lead)
    guidelines.get_by_role("textbox").fill(GUIDELINES)
    button(guidelines, "Save the guidelines").click()
    expect(guidelines).to_contain_text("Headings: NP")
    go(lead, "Overview")
    expect(button(lead, "Review trees")).to_be_visible(timeout=JOB_MILLISECONDS)
    settle(lead)


def share_out(lead):
    button(lead, "Audit").click()
    lead.get_by_label("Trees", exact=True).fill("20")
    button(lead, "Draw the sample").dblclick()
    expect(lead.get_by_text("0 of 20 done")).to_be_visible()

    go(lead, "Team")
    unfold(lead, "Annotate a share twice, blind")
    lead.get_by_label("Percent").fill("40")
    button(lead, "Set the share").click()
    expect(lead.get_by_text("drawn, 0 done twice")).to_be_visible()
    settle(lead)
    unfold(lead, "Assign sentences")
    enter(lead, "To sentence", "90")
    lead.locator(".st-key-assigning").get_by_role("combobox").click()
    for name in HABITS:
        lead.keyboard.type(name)
        expect(lead.get_by_role("option", name=name)).to_be_visible()
        lead.keyboard.press("Enter")
        settle(lead)
    lead.keyboard.press("Escape")
    lead.get_by_role("button", name="Assign", exact=True).click()
    expect(lead.get_by_text("Assigned 90 sentences")).to_be_visible()


def start_reviewing(page, server):
    sign_in(page, server.url, TEAM)
    button(page, "Review the sample").click()
    expect(page.locator(".editor .queue")).to_contain_text("My work:")
    return EditorKeys(page)


def question(editor):
    return editor.page.get_by_role("alertdialog").filter(has_text="Accept it anyway?")


def break_a_rule(editor):
    before = editor.sentence, editor.drawn
    editor.press("Home w Z Z Enter")
    expect(editor.page.locator(".canvas .node.rule-error > .label", has_text="ZZ")).to_be_visible()
    editor.press("Enter")
    expect(question(editor)).to_contain_text("We have given up ZZ.")
    editor.press("Escape u Home w N P Enter")
    expect(editor.page.locator(".guidelines")).to_contain_text("Premodifiers stay flat.")
    editor.press("u")
    assert (editor.sentence, editor.drawn) == before


def review_the_sample(team, accepted):
    """All three type before anyone's page has answered. `accepted` gets each one's phrases, by sentence."""

    def together(keys):
        for name, editor in team.items():
            editor.type(keys(name))
        for editor in team.values():
            editor.settle()

    while any("audit sample" in editor.root.locator(".queue").inner_text() for editor in team.values()):
        served = {name: editor.sentence for name, editor in team.items()}
        assert len({*served.values()}) == len(team)
        for name, number in served.items():
            assert name not in accepted.get(number, ()) and len(accepted.get(number, ())) < 2
            # A second annotator sees no trace of the first.
            assert team[name].root.locator(".status").inner_text() == "Unreviewed"
            assert team[name].root.locator(".standing").is_hidden()
        together(HABITS.get)
        for name, number in served.items():
            accepted[number][name] = team[name].drawn
        together(lambda name: "Enter")
        together(lambda name: "y" * question(team[name]).is_visible())


def check_progress(lead, accepted, twice):
    """The sentences that two people were served are just those that the lead's page counts as doubles."""
    lead.reload()
    unfold(lead, "Annotate a share twice, blind")
    expect(lead.get_by_text(f"drawn, {len(twice)} done twice")).to_be_visible()
    done = Counter(name for versions in accepted.values() for name in versions)
    expect(progress(lead, 1)).to_have_text([*HABITS])
    expect(progress(lead, 5)).to_have_text([str(done[name]) for name in HABITS])


def progress(lead, number):
    return column(lead.locator(".st-key-annotators"), number)


def hand_over_all_but_the_open_sentence(lead, bo):
    left = int(progress(lead, 4).nth(1).inner_text())
    unfold(lead, "Hand over or take back")
    pick(lead, "From", "Cy")
    enter(lead, "How many", "3")
    pick(lead, "Hand over to", "Bo")
    lead.get_by_role("button", name="Hand over", exact=True).click()
    expect(lead.get_by_text("Handed 3 sentences from Cy to Bo")).to_be_visible()
    bo.click("Next")
    expect(bo.root.locator(".queue")).to_contain_text(f"My work: {left + 3} left")
    take_back(lead)
    expect(progress(lead, 4).nth(2)).to_have_text("1")


def take_back(lead):
    settle(lead)
    pick(lead, "From", "Cy")
    lead.get_by_role("button", name="Take back", exact=True).click()


def take_back_the_closed_tabs_sentence(lead, closed_at):
    go(lead, "Team")
    unfold(lead, "Hand over or take back")
    lead.wait_for_timeout(1000 * max(closed_at + LEASE_SECONDS - time.monotonic(), 0))
    take_back(lead)
    expect(progress(lead, 4).nth(2)).to_have_text("0")


def try_what_is_the_leads(page, server, disputed):
    expect(page.get_by_role("link", name="Import")).to_have_count(0)
    go(page, "Overview")
    expect(page.get_by_text("20 of 20 done")).to_be_visible()
    expect(button(page, re.compile("Audit|Goal|Retrain|backup|Delete"))).to_have_count(0)
    go(page, "Team")
    expect(page.get_by_role("tab")).to_have_text(["Progress", "Agreement"])
    expect(page.get_by_test_id("stExpander").locator("summary")).to_contain_text(["Hand over or take back"])
    expect(page.get_by_test_id("stExpander")).to_have_count(1)
    page.goto(f"{server.url}/review?project=Ours&sentence={disputed}&adjudicate=yes")
    expect(page.get_by_text("Only a lead can adjudicate.")).to_be_visible()
    expect(page.locator(".editor")).to_have_count(0)


def read_the_agreement(lead, twice):
    lead.get_by_role("tab", name="Agreement").click()
    figures = lead.get_by_test_id("stMetricValue")
    expect(figures).to_have_text([re.compile(r"^0\.\d{3}$"), str(len(twice))])
    expect(lead.locator(".st-key-confusion_0")).to_contain_text("NP")
    lead.get_by_role("tab", name="Adjudication").click()
    expect(lead.get_by_text(f"{len(twice)} of {len(twice)} sentence")).to_be_visible()


def side_with_the_second_annotators(lead, disputed, accepted):
    """Until then, the first one's version is exported."""
    settle(lead)
    button(lead, "Next to settle").click()
    for number in disputed:
        expect(lead.get_by_role("combobox", name="Sentence")).to_have_value(re.compile(rf"^{number}\. "))
        settle(lead)
        second = lead.locator(".st-key-version_1")
        expect(second.get_by_role("heading")).to_have_text([*accepted[number]][1])
        button(second, "Use this tree").click()
        if number == disputed[0]:
            # The second half of a slow double click lands on the next sentence's button.
            expect(lead.get_by_text(f"{len(disputed)} of {len(disputed) + 1} sentences")).to_be_visible()
            settle(lead)
            lead.mouse.down(click_count=2), lead.mouse.up(click_count=2)
            settle(lead)
    expect(lead.get_by_text(f"1 of {len(disputed) + 1} sentences still to settle")).to_be_visible()


def edit_and_settle(lead, number):
    settle(lead)
    button(lead.locator(".st-key-version_1"), "Edit").click()
    editor = EditorKeys(lead)
    assert editor.sentence == number
    before = editor.drawn
    editor.press("Home w Z Z Enter")
    result = editor.drawn
    assert result != before
    editor.press("Enter")
    expect(question(editor)).to_contain_text("We have given up ZZ.")
    editor.press("y")
    expect(editor.root.locator(".message")).to_contain_text(f"Sentence {number} is adjudicated.")
    return result


def read_the_estimate(lead):
    go(lead, "Overview")
    expect(lead.get_by_text("With 95% intervals, for all 125 trees")).to_be_visible()
    button(lead, "Goal").click()
    button(lead, "Set the goal").click()
    expect(lead.get_by_text("To reach 90% finished: about")).to_be_visible()
    expect(lead.get_by_text("Further hours of review")).to_be_visible()
    return lead.get_by_test_id("stMetricValue").first.inner_text().rstrip("%")


def phrases_of(tree):
    return sorted((bracket.start, bracket.end, bracket.label) for bracket in tree.brackets())
