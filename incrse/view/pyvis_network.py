"""A snapshot as a pyvis Network, whose page needs nothing from the web."""

import webbrowser
from pathlib import Path
from typing import Any

import numpy as np
from pyvis.network import Network

from incrse.base.errors import InputError, whole_number
from incrse.base.resources import package_file
from incrse.evolution.group_names import names_of_groups
from incrse.evolution.node_names import node_names
from incrse.layout.colours import GREY
from incrse.layout.packing import SPACING
from incrse.layout.placement import layout_of
from incrse.runs.recording import tree_at
from incrse.runs.run import Run
from incrse.view.assets import LOOK
from incrse.view.document import iframe

MOST_EDGES = 20_000
"""In a page for the app. With more, a node can no longer be dragged smoothly."""

_UNIT = 48  # pixels between neighbouring nodes, which suits the size of vis-network's labels
_DARK_GROUND, _LIGHT_INK = "#151a23", "#f0f2f6"


class OfflineNetwork(Network):
    """pyvis's own page loads Bootstrap from the web and can take a title for HTML, so this has another."""

    def __init__(self) -> None:
        super().__init__(cdn_resources="in_line")
        self.set_template_dir(str(Path(__file__).parent / "web"), "pyvis.html")
        for name, file in (("vis_script", "vis-network.min.js"), ("vis_style", "vis-network.css")):
            text = package_file("pyvis", f"lib/vis-9.1.2/{file}").read_text(encoding="utf-8")
            self.templateEnv.globals[name] = text.replace("//# sourceMappingURL=", "//")
        self.prep_notebook()

    def write_html(self, name: Any, local: bool = True, notebook: bool = False, open_browser: bool = False) -> None:
        """As pyvis's, but in UTF-8 on every platform."""
        Path(name).write_text(self.generate_html(str(name), notebook=notebook), encoding="utf-8")
        if open_browser:
            webbrowser.open(Path(name).resolve().as_uri())

    def _repr_html_(self) -> str:
        return iframe(self.generate_html(), "pyvis network", f"calc({self.height} + 4px)")


def pyvis_page(
    run: Run, snapshot: int = -1, *, level: int = 0, group: int | None = None, height: str = "560px", dark: bool = False
) -> str:
    """The text of an HTML page that shows `to_pyvis`, on a white or a `dark` ground."""
    network = to_pyvis(run, snapshot, level=level, group=group)
    if len(network.edges) > MOST_EDGES:
        raise InputError(
            f"This has {len(network.edges):,} edges, and pyvis draws up to {MOST_EDGES:,}. Choose a smaller group."
        )
    network.height = height
    if dark:
        network.bgcolor, network.options.edges.color["highlight"] = _DARK_GROUND, _LIGHT_INK
        for node in network.nodes:
            node["font"] |= {"color": _LIGHT_INK, "strokeColor": _DARK_GROUND}
    return str(network.generate_html())


def to_pyvis(run: Run, snapshot: int = -1, *, level: int = 0, group: int | None = None) -> Network:
    """The nodes stand where the player has them, with `community` on each, and the edges have `weight`.

    `group` is the id of a group on any level. Only its members are kept, with the edges among them.
    """
    snapshot, layout, network = run.graph.position(snapshot), layout_of(run), OfflineNetwork()
    tree, positions, edges = tree_at(run, snapshot), layout.at(snapshot), run.graph.edges(snapshot)
    groups = tree.level(level)
    if group is not None:
        inside = (tree.paths() == whole_number("The group", group, 0)).any(axis=0)
        if not inside.any():
            raise InputError(f"There is no group {group} at snapshot {snapshot}.")
        kept = inside[positions.nodes]
        positions = positions._replace(nodes=positions.nodes[kept], points=positions.points[kept])
        edges = edges.take(inside[edges.u] & inside[edges.v])
    ids, names, group_names = _ids(run.graph.nodes), node_names(run.graph), names_of_groups(run)
    degrees = edges.degrees(len(ids))[positions.nodes]
    weights = np.minimum(np.sqrt(degrees * (len(degrees) / (degrees.sum() or 1))), LOOK["dot"]["mostWeight"])
    sizes = _UNIT * (0.14 + 0.1 * weights)
    places = (np.c_[positions.points.real, positions.points.imag] * _UNIT / SPACING).round(1)
    columns = (column.tolist() for column in (positions.nodes, groups[positions.nodes], places, sizes.round(1)))
    # pyvis's add_node and add_edge each scan all that came before, so its lists are filled directly.
    for node, community, (x, y), size in zip(*columns, strict=True):
        look = {
            "label": names[node],
            "title": f"{names[node]}\nin {group_names[community]}",
            "shape": "dot",
            "size": size,
            "font": {"size": 1.3 * size},
        }
        network.nodes.append(
            {"id": ids[node], "community": community, "color": layout.colour_of(community), "x": x, "y": y} | look
        )
    network.node_map = {node["id"]: node for node in network.nodes}
    network.node_ids = list(network.node_map)
    usual = np.log(np.median(edges.weight)) if len(edges.u) else 0
    widths = np.clip(np.exp((np.log(edges.weight) - usual) / 2), 0.3, 6).round(2)
    for u, v, weight, width in zip(*(column.tolist() for column in (*edges, widths)), strict=True):
        network.edges.append({"from": ids[u], "to": ids[v], "weight": weight, "width": width})
    network.toggle_physics(False)
    opacity = round(float(np.clip((110 / max(len(edges.u), 1)) ** 0.4, 0.1, 0.7)), 2)
    network.options.edges.color = {"color": GREY, "opacity": opacity, "highlight": "#262730", "inherit": False}
    network.options.edges.smooth.enabled = False
    return network


def _ids(nodes: list[Any]) -> list[Any]:
    """Texts and whole numbers stay as they are, and others become text. If two then read alike, all are numbered."""
    ids = [int(node) if isinstance(node, int | np.integer) and abs(int(node)) < 2**53 else str(node) for node in nodes]
    return ids if len(set(map(str, ids))) == len(ids) else list(range(len(ids)))
