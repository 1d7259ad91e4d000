"""The router: the menu of pages, what runs before and after each, and the links, headings and tabs within them."""

import warnings
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import streamlit as st

from incrse.base.compiling import COMPILING, announcing, interpreting
from incrse.graph.import_report import ReadingWarning
from incrse.ui import first_start, narrow_screens, session, session_store, url

MENU = {
    "": {
        "explore": ":material/play_circle:",
        "data": ":material/upload_file:",
        "communities": ":material/waterfall_chart:",
        "debug": ":material/troubleshoot:",
        "learn": ":material/school:",
    },
    "The paper's studies": {
        "compare": ":material/compare_arrows:",
        "experiments": ":material/science:",
        "directed": ":material/conversion_path:",
    },
}
WEB = Path(__file__).parent / "web"

_WITHOUT_GRAPH = ("learn", "experiments")
_is_routing = ContextVar("is_routing", default=False)


def route(folder: Path) -> None:
    if "begun" not in st.session_state:
        warnings.simplefilter("ignore", ReadingWarning)  # Data shows them; a log need not quote the file
        first_start.begin()
        url.begin_visit()
        st.session_state["begun"] = True
    st.set_page_config(page_title="incrse", page_icon=WEB / "icon.svg", layout="wide")
    st.logo(WEB / "logo.svg", size="medium")
    st.html(WEB / "app.css")
    menu = {
        section: [
            st.Page(folder / f"{name}.py", title=name.title(), icon=icon, default=name == "explore")
            for name, icon in pages.items()
        ]
        for section, pages in MENU.items()
    }
    page = st.navigation(menu, position="top")
    shows_graph, brings_graph = page.url_path not in _WITHOUT_GRAPH, page.url_path == "data"
    if not brings_graph:  # Data's controls are ahead of the graph until the page has run
        _save_session(shows_graph)
    with st.container(key="notices"):
        _mount_browser_script()
        notice = st.empty()
    if shows_graph:
        _show_upload_notice(notice)
    key = session.own_key()
    routing = _is_routing.set(True)
    try:
        with interpreting(), announcing(lambda: st.spinner(f"{COMPILING.capitalize()}…")):
            page.run()
    finally:
        _is_routing.reset(routing)
    if brings_graph:
        _save_session(shows_graph)
    if session.own_key() != key:
        _show_upload_notice(notice.empty())


def _save_session(in_address: bool) -> None:
    session_store.keep()
    if in_address:
        url.write()


def _mount_browser_script() -> None:
    """It sets the cookie, and reports whether the screen is narrow."""
    mount = st.components.v2.component("incrse_browser", js=(WEB / "browser.js").read_text(encoding="utf-8"))
    mount(
        key="browser",
        data={"cookie": session_store.cookie(), "narrow": narrow_screens.is_narrow()},
        on_narrow_change=_note_width,
        on_secret_change=lambda: session_store.take_secret(st.session_state["browser"].get("secret")),
    )


def _note_width() -> None:
    if (narrow := st.session_state["browser"].get("narrow")) is not None:
        st.session_state["narrow"] = narrow


def _show_upload_notice(place: Any) -> None:
    if session.setting("graph") == session.OWN:
        st.session_state.pop("upload_is_gone", None)
    if st.session_state.get("upload_is_gone"):
        words, button = place.columns([11, 1], vertical_alignment="center")
        words.warning(
            f"**The upload is gone, or was made in another browser.** {session_store.PROMISE} "
            "A built-in graph stands in for it until you upload the file again on Data."
        )
        button.button("Close", on_click=st.session_state.pop, args=("upload_is_gone", None))
    elif session.own() and not session_store.visit().fits:
        place.caption(f"Your graph is larger than the {session_store.MEGABYTES:g} MB kept, so a reload will lose it.")


def ensure_routed(page_file: str) -> None:
    """Every page calls this first.

    When a page's URL is the first request to a server, Streamlit sees the pages/ folder and runs the page
    without app.py. This then brings the router in.
    """
    if not _is_routing.get():
        route(Path(page_file).parent)
        st.stop()


def open_page(name: str, **query: object) -> None:
    st.switch_page(f"pages/{name}.py", query_params={key: str(value) for key, value in query.items()})


def link(name: str, label: str, icon: str | None = None, **query: object) -> None:
    """A link to a page. Its address has the graph and the settings, so it can be opened in another tab too."""
    settings = {} if name in _WITHOUT_GRAPH else url.of_settings()
    query_params = settings | {key: str(value) for key, value in query.items()}
    st.page_link(f"pages/{name}.py", label=label, icon=icon, query_params=query_params)


def heading(title: str, summary: str) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="small", key="heading"):
        st.header(title, anchor=False, width="content")
        st.caption(summary)


def tabs(options: dict[str, str], key: str, default: str = "") -> str:
    """A row of tabs, of which only the chosen one is worked out. The URL names it, or else it is the `default`."""
    asked = st.query_params.get("show")
    if key not in st.session_state:
        st.session_state[key] = asked if asked in options else default or next(iter(options))
    choice = st.segmented_control(
        "Show",
        options,
        format_func=options.__getitem__,
        required=True,
        key=key,
        persist_state="session",
        label_visibility="collapsed",
        wrap=True,
    )
    st.query_params["show"] = str(choice)
    return str(choice)
