"""Imports point down the layers."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODULES = sorted(path for name in ("exactcap", "proofs") for path in (ROOT / name).rglob("*.py"))

EXACTCAP = [
    "errors limits files progress", "arithmetic", "distributions", "stats testing", "intervals",
    "models", "fieldfiles", "reference", "plots papers __init__", "cli", "__main__",
]  # fmt: skip
PROOFS = [
    "errors budget isolation", "syntax", "checker printing trees", "checking points", "refute",
    "search", "read", "explain", "verdict", "deciding", "edits repairs teach", "retelling",
    "proving", "documents", "identities proofreading", "__init__",
]  # fmt: skip


def layer(module):
    package, name, *_ = *module.split("."), "__init__"
    layers = EXACTCAP if package == "exactcap" else PROOFS
    return next(i for i, names in enumerate(layers) if name in names.split())


def imports(path):
    """Each module that it imports, and whether it does so inside a `plot` method."""
    tree = ast.parse(path.read_text("utf-8"))
    plots = [node for node in ast.walk(tree) if getattr(node, "name", None) == "plot"]
    in_plot = {id(node) for function in plots for node in ast.walk(function)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                place = ROOT / node.module / alias.name
                is_module = place.is_dir() or place.with_suffix(".py").exists()
                yield node.module + f".{alias.name}" * is_module, id(node) in in_plot


@pytest.mark.parametrize("path", MODULES, ids=lambda path: str(path.relative_to(ROOT)))
def test_direction(path):
    name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
    package = name.partition(".")[0]
    for target, in_plot in imports(path):
        top = target.partition(".")[0]
        assert top != "scipy"
        if top == package and not in_plot:
            assert layer(target) <= layer(name), target
        elif top in ("exactcap", "proofs") and top != package:
            assert name.startswith("exactcap.cli."), target
        if name.startswith("proofs.checker") and top == "proofs":
            assert target.startswith(("proofs.checker", "proofs.syntax", "proofs.errors")), target
