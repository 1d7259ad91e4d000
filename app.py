"""The incrse app: streamlit run app.py"""

from pathlib import Path

from incrse.ui.navigation import route

route(Path(__file__).parent / "pages")
