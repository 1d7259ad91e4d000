from playwright.sync_api import expect

import incrse


def test_two_players_on_one_page_are_independent(visit, tmp_path):
    cells = [incrse.track(incrse.generate(story))._repr_html_() for story in ("migrate", "drift")]
    (tmp_path / "notebook.html").write_text("<meta charset=utf-8>" + "".join(cells), encoding="utf-8")
    page = visit((tmp_path / "notebook.html").as_uri())
    first, second = (page.frame_locator("iframe").nth(at) for at in (0, 1))
    second.get_by_label("Step forward").click()
    expect(second.locator(".incrse-position")).to_have_text("Snapshot 1 of 20")
    expect(first.locator(".incrse-position")).to_have_text("Snapshot 0 of 12")
    expect(first.locator(".incrse-plot .scatterlayer")).to_have_count(3)
