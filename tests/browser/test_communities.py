from playwright.sync_api import expect

from tests.browser.driving import choose


def test_the_tree_the_network_to_drag_and_a_turning_point_in_the_player(server, visit):
    page = visit(f"{server}/communities?graph=term&strategy=adaptive&height=3")
    expect(page.locator(".iciclelayer").get_by_text("1A ·")).to_be_visible()
    expect(page.locator(".xtick").filter(has_text="Sep").first).to_be_visible()

    page.get_by_role("radio", name="network to drag").click()
    with page.expect_download() as whole:
        page.get_by_role("button", name="Download it").click()
    assert whole.value.path().read_text(encoding="utf-8").count('"community"') == 144
    choose(page, "Group", "1A")
    drawing = page.frame_locator("iframe").locator("canvas")
    expect(page.locator("iframe")).not_to_have_attribute("srcdoc", whole.value.path().read_text(encoding="utf-8"))
    name, before = drawing.evaluate("() => [nodes.getIds()[0], network.getPosition(nodes.getIds()[0])]")
    assert drawing.evaluate("() => nodes.length") == 18
    place = drawing.evaluate("(_, place) => network.canvasToDOM(place)", before)
    drawing.drag_to(drawing, source_position=place, target_position={"x": 10, "y": 10}, steps=3)
    assert drawing.evaluate("(_, name) => network.getPosition(name)", name) != before

    page.get_by_role("link", name="changed whom they connect with").last.click()
    page.wait_for_url(lambda url: "communities" not in url and "snapshot=20" in url)
    expect(page.locator(".incrse-text")).to_contain_text("changed whom they connect with")
