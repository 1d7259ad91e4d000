"""Every address that a visitor was given works for as long as the upload is kept."""

from incrse.ui import session_store
from incrse.ui.bounded_cache import BoundedCache
from tests.ui.tab import Tab

GONE = "The upload is gone"


def graph_of(tab):
    assert GONE not in tab.text
    return tab.app.session_state["kept_own"].graph


def test_each_address_keeps_its_own_graph_and_choices(league):
    first = Tab("/data").upload(league)
    addresses = {"": first.query}
    for window in "12":
        addresses[window] = first.set("Rolling window", window).query
    found = first.click("Find the groups").query
    first.go_to("data").set("Rolling window", "3")

    for window, address in addresses.items():
        tab = first.beside(f"/data?{address}")
        assert tab.control("Rolling window").value == window and tab.query == address
        assert tab.app.session_state["kept_own"].call.options == ({"window": window} if window else {})
    sizes = [graph_of(first.beside(f"/data?{address}")).snapshot(-1).size() for address in addresses.values()]
    assert sizes[1] < sizes[2] < sizes[0]
    assert "The data chose these settings" in first.beside(f"/?{found}").text
    assert GONE in Tab(f"/data?{addresses['1']}").text


def test_an_older_address_is_worked_out_again_only_once(league):
    first = Tab("/data").upload(league)
    address = first.query
    first.set("Rolling window", "1")
    assert graph_of(first.beside(f"/?{address}")) is graph_of(first.beside(f"/?{address}"))


def test_an_older_tab_does_not_displace_the_newest_upload(league):
    empty = Tab("/data")
    older = empty.beside("/data").upload(league)
    league.rename(newer := league.with_name("newer.csv"))
    empty.beside("/data").upload(newer)
    empty.go_to("learn")
    older.go_to("explore").set("Strategy", "naive")
    assert graph_of(empty.beside("/data")).name == "newer.csv"
    assert graph_of(empty.beside(f"/?{older.query}")).name == "league.csv"


def test_cutting_an_upload_many_ways_does_not_push_it_out(league, monkeypatch):
    monkeypatch.setattr(session_store, "_cache", BoundedCache(400_000))
    league.write_text(league.read_text().replace("\n", f",{'x' * 300}\n") + ",x")  # 160 kB, so three would not fit
    tab = Tab("/data").upload(league)
    address = tab.query
    for window in "1234":
        tab.set("Rolling window", window)
    assert graph_of(tab.beside(f"/data?{address}")).name == "league.csv"


def test_the_page_says_when_an_upload_cannot_be_kept(league, monkeypatch):
    monkeypatch.setattr(session_store, "_cache", BoundedCache(100_000))
    large = league.with_name("large.csv")
    large.write_text(league.read_text().replace("\n", f",{'x' * 300}\n") + ",x")
    tab = Tab("/data").upload(large)
    assert "a reload will lose it" in tab.text
    tab = tab.beside(f"/data?{tab.query}")
    assert GONE in tab.text
    assert GONE not in tab.upload(league).text
