import ast
import graphlib
import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "incrse"
LAYERS = [
    "base", "static", "engine", "graph", "reading", "datasets", "directed", "entropy", "runs", "discovery",
    "evolution", "debugging", "experiments", "layout", "charts", "view", "live", "storage", "export", "ui", "cli",
    "__init__", "__main__",
]  # fmt: skip
# Jupyter asks an object itself for its picture, and people expect `Run.load`. Such a function imports from a later
# layer, inside its body. These are all that do.
REACHING_AHEAD = {
    "static.tree": ["view.html_reprs"],
    "engine.tracker": ["storage.run_file"],
    "graph.dynamic": ["view.html_reprs"],
    "reading.file_types": ["storage.event_file.reader", "storage.archived_graph"],
    "runs.run": ["evolution.node_tables", "storage.run_file", "view.html_reprs", "view.pyvis_network", "view.widget"],
    "debugging.case": ["storage.case_file", "view.html_reprs"],
    "debugging.diagnosis": ["view.html_reprs"],
}
AHEAD = {(f"incrse.{module}", f"incrse.{name}") for module, names in REACHING_AHEAD.items() for name in names}
FIRST_USERS = {"plotly": "charts", "streamlit": "ui"}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports(path):
    """The modules that a file imports, anywhere in it. A public name counts as one of the top package."""
    return imported_by(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imported_by(statements):
    for node in statements:
        if isinstance(node, ast.Import):
            yield from (name.name for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            inner = (f"{node.module}.{name.name}" for name in node.names)
            yield from (name if name in MODULES else node.module for name in inner)


def test_each_layer_imports_only_from_earlier_ones():
    against = set()
    for module, path in MODULES.items():
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imports(path):
            package, layer, *_ = f"{name}.base".split(".")
            needs = layer if package == "incrse" else FIRST_USERS.get(package, "base")
            if LAYERS.index(needs) > LAYERS.index(own):
                against.add((module, name))
    assert against == AHEAD


def test_later_layers_are_imported_only_inside_functions():
    for module, name in AHEAD:
        top = ast.parse(MODULES[module].read_text(encoding="utf-8")).body
        assert name not in set(imported_by(top))


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(imports(path)) & MODULES.keys() - {module, "incrse"} for module, path in MODULES.items()}
    for module, name in AHEAD:
        graph[module].discard(name)
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(MODULES)


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in MODULES.values())
    names = Counter(node.name.lstrip("_") for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_runs_and_steps_are_looked_into_through_one_interface():
    sources = [*PACKAGE.rglob("*.py"), *ROOT.glob("pages/*.py")]
    reaching = {path.name for path in sources if re.search(r"\._record\b|run\._settings", path.read_text("utf-8"))}
    assert reaching == {"step.py", "recording.py"}
