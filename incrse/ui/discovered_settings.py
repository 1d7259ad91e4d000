"""The settings that `discover` chose for a visitor's graph: what they are, why, and two plain ways to vary them."""

from typing import Any

import streamlit as st

from incrse import charts
from incrse.base.words import count_of
from incrse.discovery.explanation import explain
from incrse.runs.run import Run
from incrse.ui import elements, narrow_screens, session
from incrse.ui.escaping import plain


def sliders() -> None:
    """For the coarseness and for the memory. Both start at the choice."""
    data = session.dataset()
    assert data.run is not None
    chosen, now = data.run.coarseness, session.setting("coarseness")
    width = 175 if narrow_screens.is_narrow() else 250  # two abreast on a phone

    def how_many(bits: float) -> str:
        return "as chosen" if bits == chosen else f"{'fewer' if bits > chosen else 'more'} (coarseness {bits:g})"

    if len(steps := sorted({*map(float, data.choice["coarsenesses"]), chosen, now}, reverse=True)) > 1:
        st.select_slider(
            "Fewer or more groups",
            steps,
            format_func=how_many,
            help="The coarseness, in bits. It starts where the groups best predict edges that they were not shown.",
            width=width,
            **session.binding("coarseness_slider", now, lambda bits: session.choose(coarseness=bits, k=None)),
        )
    if len(data.memories) > 1:
        first = data.chosen_memory
        shown = first if session.memory() is None else session.memory()
        st.select_slider(
            "Shorter or longer memory",
            range(len(data.memories)),
            format_func=lambda at: data.memories[at]["name"] + ", as chosen" * (at == first),
            help="How long an edge counts. A short memory sees a change at once; a long one is steadier.",
            width=width,
            **session.binding("memory", shown, lambda at: session.choose(memory=None if at == first else at)),
        )


def reasons(run: Run) -> None:
    """What was chosen and why, in words and as a chart."""
    *why, to_repeat = explain(run)
    st.markdown("\n\n".join(map(plain, why)))
    elements.chart(charts.choice(run))
    st.caption(plain(to_repeat))


def offer_alternatives() -> None:
    """A button for each finer or coarser grouping that predicts about as well, and one that leads back."""
    data = session.dataset()
    assert data.run is not None
    chosen = session.settings_of_run(data.run)

    def sets(settings: dict[str, Any]) -> dict[str, Any]:
        return {"type": "tertiary", "on_click": session.choose, "kwargs": settings}

    for other in data.choice["alternatives"]:
        if session.setting("coarseness") != other["coarseness"]:
            label = f"Try about {count_of(other['groups'], 'group')}"
            about = f"This {other['kind']} grouping predicts about as well."
            st.button(
                label, help=about, icon=":material/alt_route:", **sets(chosen | {"coarseness": other["coarseness"]})
            )
    if any(session.setting(name) != value for name, value in chosen.items()):
        st.button("Back to the choice", icon=":material/undo:", **sets(chosen))
