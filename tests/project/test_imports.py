"""Imports point one way, as docs/architecture.md draws them."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LAYERS = (  # each may import those before it
    "_version paths machine jit model display solvers known_benchmarks scenarios plots readers "
    "exports catalogue store studies ui cli __init__ __main__"
)
MODULES = sorted((ROOT / "dwoa").rglob("*.py"))


def layer(path):
    return path.relative_to(ROOT).parts[1].removesuffix(".py")


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import would slip past this test"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_no_layer_imports_a_later_one():
    rank = LAYERS.split().index
    upward = [
        f"{path.relative_to(ROOT)} imports {'.'.join(name)}"
        for path in MODULES
        for name in imports(path)
        if name[0] == "dwoa" and rank(name[1]) > rank(layer(path))
    ]
    assert upward == []


@pytest.mark.parametrize(("library", "users"), [("streamlit", {"ui"}), ("highspy", {"solvers"})])
def test_a_library_stays_in_its_layer(library, users):
    assert {layer(p) for p in MODULES for name in imports(p) if name[0] == library} == users


def test_importing_dwoa_loads_no_heavy_library():
    code = "import sys, dwoa; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "dwoa.solvers.driver" in loaded
    assert not {"streamlit", "plotly", "pandas", "openpyxl", "distributed"} & set(loaded)


def test_no_modules_import_each_other_in_a_circle():
    names = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in MODULES}
    graph = {
        name: {".".join(parts[:end]) for parts in imports(path) for end in (-1, None)}
        & names.keys()
        for name, path in names.items()
    }
    order = list(TopologicalSorter(graph).static_order())  # raises if there is a circle
    assert order.index("dwoa.model.instance") < order.index("dwoa.solvers.driver")


@pytest.mark.parametrize("page", ["solve", "what_if", "runs", "compare", "studies"])
def test_only_its_own_page_uses_a_pages_folder(page):
    users = {p.parent for p in MODULES for name in imports(p) if name[:3] == ["dwoa", "ui", page]}
    assert users <= {ROOT / "dwoa" / "ui" / page}
