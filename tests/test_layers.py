import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "incrse"
LAYERS = [
    "static",
    "engine",
    "data",
    "entropy directed",
    "run offline evolution",
    "analysis experiments",
    "view charts",
    "export",
    "ui cli __init__ __main__",
]
RANK = {name: rank for rank, names in enumerate(LAYERS, 1) for name in names.split()}


def test_imports_run_one_way():
    against = set()
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in node.names:
                    package, layer, *_ = f"{getattr(node, 'module', None) or name.name}.{name.name}".split(".")
                    rank = {"incrse": RANK.get(layer, 0), "streamlit": RANK["ui"], "plotly": RANK["view"]}.get(
                        package, 0
                    )
                    if rank > RANK.get(own, 0):
                        against.add((own, layer))
    assert against == {("run", "view")}  # Jupyter asks the run itself for its picture
