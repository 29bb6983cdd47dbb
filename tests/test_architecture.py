import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import ls_fermion as lf

PACKAGE = Path(lf.__file__).parent
EVERYWHERE = {"connected", "errors", "files", "progress"}
MAY_IMPORT = {
    **{name: set() for name in sorted(EVERYWHERE)},
    "circuits": set(),
    "fermions": {"circuits"},
    "surgery": {"circuits"},
    "physical": {"circuits", "surgery"},
    "experiments": {"circuits", "surgery", "physical"},
    "views": {"circuits", "fermions", "surgery", "physical", "experiments"},
}


def imports(path):
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    names += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return {name.removeprefix("ls_fermion.") for name in names if name.startswith("ls_fermion")}


IMPORTS = {".".join(path.relative_to(PACKAGE).with_suffix("").parts): imports(path) for path in PACKAGE.rglob("*.py")}


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_one_way(part):
    used = {name.split(".")[0] for module, names in IMPORTS.items() if module.split(".")[0] == part for name in names}
    assert used <= MAY_IMPORT[part] | EVERYWHERE | {part}


def test_no_modules_import_each_other():
    assert set(TopologicalSorter(IMPORTS).static_order()) >= IMPORTS.keys()


def test_the_verifier_and_the_scheduler_share_no_code():
    for one, other in (("verifier", "scheduler"), ("scheduler", "verifier")):
        assert not [name for module, names in IMPORTS.items() if one in module for name in names if other in name]


@pytest.mark.parametrize("name", lf.__all__)
def test_each_public_name_has_an_example(name):
    assert ">>>" in getattr(lf, name).__doc__
