from playwright.sync_api import expect

import incrse
from tests.browser.driving import position_of, serve, settle, upload


def test_case_c_from_its_iterations_to_its_cure(visit, server, tmp_path):
    page = visit(f"{server}/debug")
    page.get_by_role("radio", name="Case C").click()
    expect(page.get_by_text("a cycle of period 2 starts at iteration 1")).to_be_visible()
    player = page.locator(".incrse").first
    expect(page.get_by_text("In iteration 1 it goes to community 0")).to_be_visible()
    expect(page.get_by_test_id("stTable")).to_contain_text("-0.013837")

    player.get_by_label("Step forward").click()
    expect(player).to_contain_text("Nodes 4 and 7 shifted. 2.3558 → 2.4849 bits.")
    player.locator(".incrse-canvas").click(position=position_of(player, "5"))
    expect(player.locator(".incrse-card")).to_contain_text("woken by 4, 7")
    expect(page.get_by_text("Node 5 has degree d = 3")).to_contain_text("In iteration 2")
    expect(page.get_by_text("Neighbours leave together (nodes 4 and 7)")).to_be_visible()

    page.get_by_role("radio", name="sequential").click()
    expect(page.locator(".incrse").last.locator(".incrse-status")).to_have_text(["cycle", "converged"])
    with page.expect_download() as case:
        page.get_by_role("button", name="Save this step").click()
    case.value.save_as(tmp_path / "case.json")
    (tmp_path / "damaged.json").write_text((tmp_path / "case.json").read_text()[:100])
    page.get_by_role("radio", name="A case file").click()
    for name, message in (("damaged.json", "cut off"), ("case.json", "a cycle of period 2")):
        upload(page, 0, tmp_path / name)
        expect(page.get_by_test_id("stAlert")).to_contain_text(message)


def test_the_strip_opens_a_snapshot(visit, server):
    page = visit(f"{server}/debug?graph=migrate&snapshot=3")
    expect(page.get_by_text("Node 16 has degree")).to_be_visible()
    marker = page.locator(".st-key-strip .scatterlayer .point").nth(3).bounding_box()
    page.mouse.click(marker["x"] + marker["width"] / 2, marker["y"] + marker["height"] / 2, delay=100)
    expect(page.get_by_text("Node 17 has degree")).to_be_visible()


def test_lesson_3_is_solved_by_clicking_as_the_first_request_to_a_server(visit, tmp_path):
    with serve(tmp_path / "log") as address:
        page = visit(f"{address}/learn?lesson=3")
        expect(page.get_by_role("heading", name="Mend a bad partition")).to_be_visible()
        expect(page.get_by_test_id("stTopNavLink")).to_have_count(5)
        for community, nodes in (("A", (1, 3)), ("B", (5,)), ("C", (8,))):
            expect(page.get_by_text("Solved")).to_have_count(0)
            page.get_by_role("radio", name=f"● {community}").click()
            expect(page.get_by_role("radio", name=f"● {community}")).to_be_checked()
            for node in nodes:
                page.get_by_label(f"Node {node}").click()
                expect(page.locator(".aside").nth(node)).to_have_text(community)
        expect(page.get_by_text("Solved, in 4 clicks")).to_be_visible()


def test_the_other_lessons_answer(visit, server):
    page = visit(f"{server}/learn")
    page.get_by_role("button", name="Take 1,000 steps").click()
    expect(page.locator(".walk-count")).to_contain_text("1,000 steps, at 3.")
    page.get_by_role("radio", name="The tree").click()
    page.locator(".tree .node").first.hover()
    expect(page.locator(".graph .highlighted")).to_have_count(4)
    expect(page.locator(".term.highlighted")).to_have_text("2/28 · log(28/12)")
    page.get_by_role("radio", name="An edge arrives").click()
    for node in (10, 0):
        page.get_by_label(f"Node {node}").click()
    expect(page.get_by_text("The new node joins its neighbour")).to_contain_text("no promise")
    page.get_by_role("radio", name="Coarseness").click()
    expect(page.locator(".aside")).to_have_text(list("AAABBBCCCDDD"))
    page.get_by_role("slider").press("End")
    expect(page.locator(".aside")).to_have_text(list("AAAAAABBBBBB"))


def test_lesson_7_is_solved_by_keyboard_on_a_phone(visit, server):
    page = visit(f"{server}/learn?lesson=7", size=(390, 800), theme="dark")
    expect(page.get_by_test_id("stSelectbox")).to_be_visible()
    yours = page.get_by_test_id("stMetricValue").first
    expect(yours).to_have_text("2.158 bits")
    for names, bits in ((("Group A", "Group B"), "2.040"), (("Node 6", "Node 11"), "1.922")):
        for name in names:
            page.get_by_label(name, exact=True).press("Enter")
        expect(yours).to_have_text(f"{bits} bits")
        settle(page)
        expect(page.get_by_label(names[1], exact=True)).to_be_focused()
    expect(page.get_by_text("Solved")).to_contain_text("the halves 2.630")
    assert page.get_by_test_id("stMain").evaluate("(main) => main.scrollWidth") <= 390


def test_the_sandbox_steps_undoes_and_opens_in_debug(visit, server):
    page = visit(f"{server}/learn?lesson=sandbox")
    for count, pair in enumerate(((3, 5), (3, 6), (0, 1)), 1):
        for node in pair:
            page.get_by_label(f"Node {node}", exact=True).click()
        expect(page.locator(".edge.added, .edge.removed")).to_have_count(count)
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("2 edges to add and 0 to remove")).to_be_visible()
    page.get_by_role("button", name="Run a step").click()
    expect(page.get_by_text("Shifts: 3 from A to B")).to_be_visible()
    page.get_by_role("button", name="Open in Debug").click()
    expect(page.get_by_text("Node 3 has degree d = 5")).to_be_visible()


def test_compare_plays_two_runs_of_different_heights(visit, server):
    page = visit(f"{server}/compare?height=3&show=pair")
    panes = page.locator(".incrse-pane")
    expect(panes).to_have_count(2)
    page.locator(".incrse-scrubber").first.fill("20")
    runs = incrse.track(incrse.sample(), height=3), incrse.recompute(incrse.sample())
    expect(panes).to_contain_text([f"→ {run.steps[-1].entropy:.4f} bits" for run in runs])
