"""The pages, and the frame around them."""

from pathlib import Path

import streamlit as st

PAGES = {
    "explore": ":material/play_circle:",
    "data": ":material/upload_file:",
    "communities": ":material/waterfall_chart:",
    "debug": ":material/troubleshoot:",
    "compare": ":material/compare_arrows:",
    "experiments": ":material/science:",
    "directed": ":material/conversion_path:",
    "learn": ":material/school:",
}
WEB = Path(__file__).parent / "web"


def route(folder: Path) -> None:
    st.session_state["routed"] = True
    st.set_page_config(page_title="incrse", page_icon=WEB / "icon.svg", layout="wide")
    st.logo(WEB / "logo.svg", size="medium")
    st.html(WEB / "app.css")
    pages = [
        st.Page(folder / f"{name}.py", title=name.title(), icon=icon, default=name == "explore")
        for name, icon in PAGES.items()
    ]
    st.navigation(pages, position="top").run()


def enter(page_file: str) -> None:
    """Every page calls this first.

    When a page's URL is the first request to a server, Streamlit sees the pages/ folder and runs the page
    without app.py. This then brings the router in.
    """
    if "routed" not in st.session_state:
        route(Path(page_file).parent)
        st.stop()


def open_page(name: str, **query: object) -> None:
    st.switch_page(f"pages/{name}.py", query_params={key: str(value) for key, value in query.items()})


def heading(title: str, summary: str) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="small", key="heading"):
        st.header(title, anchor=False, width="content")
        st.caption(summary)
