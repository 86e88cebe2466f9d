"""Change a module's constants, operators and comparisons one at a time, and list the changes that no test notices.

`python -m benchmarks.mutants gisrisk/physics/fire/jet.py tests/physics/fire/test_jet.py`

Run it from the root of the checkout. What follows the module goes to pytest: name the quickest tests first. Mutants
live in forked processes and no file changes, so it needs POSIX, and doesn't reach subprocesses or cached Numba kernels.
"""

import argparse
import ast
import gc
import os
import signal
import sys
import time
from collections.abc import Iterator
from decimal import Decimal
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import Any, NamedTuple

import pytest
from hypothesis import Phase, settings

PAIRS = [(ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.And, ast.Or), (ast.BitAnd, ast.BitOr), (ast.USub, ast.UAdd)]
PAIRS += [(ast.Eq, ast.NotEq), (ast.Is, ast.IsNot), (ast.In, ast.NotIn)]
OPERATORS = {one: [other] for pair in PAIRS for one, other in (pair, pair[::-1])} | {
    ast.Pow: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.Lt: [ast.LtE, ast.GtE],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.LtE],
    ast.GtE: [ast.Gt, ast.Lt],
}
OPPOSITES = [("min", "max"), ("minimum", "maximum"), ("any", "all"), ("less", "less_equal"), ("sin", "cos")]
CALLS = {one: other for pair in OPPOSITES for one, other in (pair, pair[::-1])}
PYTEST = ["-x", "-q", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]


class Mutant(NamedTuple):
    node: Any
    field: str
    value: object

    def __str__(self) -> str:
        changed = type(self.node)(**dict(ast.iter_fields(self.node)) | {self.field: self.value})
        return f"{self.node.lineno}:{self.node.col_offset + 1}: {ast.unparse(self.node)} -> {ast.unparse(changed)}"


def nudged(number: float) -> float:
    """With its last significant digit one higher: the least slip in copying it."""
    if isinstance(number, int):
        return not number if isinstance(number, bool) else number + 1
    digits = Decimal(repr(number)).normalize()
    return float(digits + Decimal(1).scaleb(int(digits.as_tuple().exponent)))


def mutants_of(node: ast.AST) -> Iterator[Mutant]:
    match node:
        case ast.Constant(value=int() | float() as number):
            yield Mutant(node, "value", nudged(number))
        case ast.UnaryOp(op=ast.Not()):
            yield Mutant(node, "operand", ast.copy_location(ast.UnaryOp(ast.Not(), node.operand), node))
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.UnaryOp(op=op) | ast.AugAssign(op=op):
            yield from (Mutant(node, "op", other()) for other in OPERATORS.get(type(op), []))
        case ast.Compare(ops=ops):
            for at, op in enumerate(ops):
                yield from (Mutant(node, "ops", [*ops[:at], other(), *ops[at + 1 :]]) for other in OPERATORS[type(op)])
        case ast.Name(id=name) | ast.Attribute(attr=name) if name in CALLS and isinstance(node.ctx, ast.Load):
            yield Mutant(node, "id" if isinstance(node, ast.Name) else "attr", CALLS[name])
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and field not in ("annotation", "returns", "decorator_list"):
                yield from mutants_of(child)


def imported_names(path: Path) -> set[str]:
    names = set()
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)}
    return names


def forget(path: Path) -> None:
    """Unload a module and all that imports it. The rest stays loaded, which is what makes a mutant cheap."""
    files = {name: Path(getattr(module, "__file__", None) or "/") for name, module in list(sys.modules.items())}
    ours = {name: file for name, file in files.items() if Path.cwd() / name.split(".")[0] in file.parents}
    imports = {name: imported_names(file) for name, file in ours.items()}
    stale = {name for name, file in ours.items() if file == path}
    while more := {
        name for name in imports.keys() - stale if imports[name] & stale or name.rpartition(".")[0] in stale
    }:
        stale |= more
    for name in sorted(stale, reverse=True):
        package, _, leaf = name.rpartition(".")
        if getattr(sys.modules.get(package), leaf, None) is sys.modules.pop(name):
            delattr(sys.modules[package], leaf)


def passes(path: Path, tree: ast.Module, mutant: Mutant | None, tests: list[str], cpu_s: float) -> bool:
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    try:
        signal.setitimer(signal.ITIMER_PROF, cpu_s)  # Ends a mutant that loops for ever.
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        if mutant:
            setattr(*mutant)
        code, get_code = compile(tree, path, "exec"), SourceFileLoader.get_code
        SourceFileLoader.get_code = lambda self, name: code if Path(self.path) == path else get_code(self, name)
        os._exit(pytest.main([*PYTEST, *tests]))
    finally:
        os._exit(1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=lambda text: set(map(int, text.split(","))), help="only these, as 12,40")
    parser.add_argument("module", type=Path)
    parser.add_argument("tests", nargs=argparse.REMAINDER)
    args = parser.parse_args()
    path = args.module.resolve()
    tree = ast.parse(path.read_bytes())
    mutants = [mutant for mutant in mutants_of(tree) if not args.lines or mutant.node.lineno in args.lines]

    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    if pytest.main([*PYTEST, *args.tests]):
        sys.exit("The tests fail without any change.")
    cpu_s = 5 + 3 * time.process_time()
    forget(path)
    settings.register_profile("unshrunk", settings(), phases=[Phase.explicit, Phase.generate])
    settings.load_profile("unshrunk")
    gc.freeze()
    if not passes(path, tree, None, args.tests, cpu_s):
        sys.exit("The tests fail once the module is reloaded, so every mutant would seem killed.")

    survivors = 0
    for mutant in mutants:
        if passes(path, tree, mutant, args.tests, cpu_s):
            survivors += 1
            print(f"{args.module}:{mutant}", flush=True)
    print(f"{args.module}: {len(mutants)} mutants, {len(mutants) - survivors} killed, {survivors} survived")


if __name__ == "__main__":
    main()
