"""Runs the manual's commands to install, each into a folder of its own beside the dependencies that are here."""

import ast
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from numba.core.caching import _CacheLocator
from packaging.requirements import Requirement

import gisrisk
from tests.docs.manual import ROOT, examples, pages_with

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NOT_SOURCES = shutil.ignore_patterns(".git", ".venv", ".*_cache", ".hypothesis", "__pycache__", "build", "dist", "out")
# What a user's clone may hold once an example has been mapped, or opened in QGIS.
LITTER = ("data/farm/results/map.png", "data/farm/site.gpkg-wal")
# Root may write to a read-only folder, unless it gives up that right.
UNPRIVILEGED = (
    ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if getattr(os, "geteuid", None) and not os.geteuid() else []
)


def call(*command, cwd, **environment):
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA_", "XDG_"))}
    done = subprocess.run(command, cwd=cwd, env=kept | environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def install_commands():
    """What follows each `pip install` of the manual, but for the one of CI."""
    text = "".join(example for page in pages_with("sh") for example in examples(page, "sh"))
    found = (shlex.split(arguments) for arguments in re.findall(r"pip install (?:-q )?([^&\n]+)", text))
    return sorted({tuple(arguments) for arguments in found if "-e" not in arguments})


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    clone = shutil.copytree(ROOT, tmp_path_factory.mktemp("clone") / "gisrisk", ignore=NOT_SOURCES)
    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"
    for arguments in ("init",), ("add", "."), ("commit", "--no-verify", "-m", "All"):
        call(*git, *arguments, cwd=clone)
    for name in LITTER:
        (clone / name).parent.mkdir(exist_ok=True)
        (clone / name).touch()
    (build,) = re.findall(r"^python (-m build.*)", "".join(examples("install.md", "sh")), re.MULTILINE)
    call(sys.executable, *build.split(), cwd=clone)
    return clone


def install(clone, arguments, target):
    arguments = [argument.replace("file:///path/to/gisrisk", clone.as_uri()) for argument in arguments]
    call(sys.executable, "-m", "pip", "install", "--no-deps", "--no-compile", "--target", target, *arguments, cwd=clone)
    return target


def keep_kernels_for(target, home):
    """Puts this process's kernels where the installation will look for its own, which spares a minute."""
    modules = (module for name, module in list(sys.modules.items()) if name.startswith("gisrisk."))
    for kernel in (each for module in modules for each in vars(module).values() if hasattr(each, "py_func")):
        if kernel.stats.cache_path:
            source = Path(kernel.py_func.__code__.co_filename)
            twin = shutil.copy2(source, target / source.relative_to(ROOT))
            folder = home / ".cache" / "numba" / _CacheLocator.get_suitable_cache_subpath(twin)
            folder.mkdir(parents=True, exist_ok=True)
            for file in Path(kernel.stats.cache_path).glob(f"*.{kernel.py_func.__name__}_*.nb?"):
                shutil.copy(file, folder)


def check_every_way_gives_the_same_files(clone, installs):
    packages = [files_in(target / "gisrisk") for target in installs]
    assert len(packages) >= 4
    assert all(package == packages[0] for package in packages)
    wanted = files_in(clone / "gisrisk")
    for path in (*clone.glob("data/*/*"), *clone.glob("qgis_styles/*.qml")):
        name = path.relative_to(clone).as_posix()
        if path.is_file() and name not in LITTER:
            wanted[f"bundled/{name}"] = path.read_bytes()
    assert packages[0].keys() == wanted.keys()
    assert packages[0] == wanted


def check_it_works_read_only(target, folder):
    gisrisk.init(folder / "here", example="farm")
    gisrisk.load(folder / "here").report(folder / "here.html")
    expected = gisrisk.load(folder / "here").assess()
    keep_kernels_for(target, folder)
    installed = files_in(target)
    for path in (target, *target.rglob("*")):
        path.chmod(path.stat().st_mode & ~0o222)

    def as_user(*command):
        return call(*UNPRIVILEGED, *command, cwd=folder, HOME=str(folder), PYTHONPATH=str(target))

    where = as_user(sys.executable, "-c", "import gisrisk.resources as r; print(r.STYLES)").stdout
    assert Path(where.strip()).is_relative_to(target)
    for line in examples("install.md", "sh")[-1].splitlines():
        program, *arguments = line.split()
        assert "NUMBA_CACHE_DIR" not in as_user(shutil.which(program, path=target / "bin"), *arguments).stderr

    summary = json.loads((folder / "out" / "summary.json").read_text(encoding="utf-8"))
    assert [summary[key] for key in ("zones", "inputs_sha256")] == [expected["zones"], expected["inputs_sha256"]]
    assert (folder / "out" / "potential_risk.qml").stat().st_size
    assert "</html>" in (folder / "report.html").read_text(encoding="utf-8")
    assert (folder / "farm" / "project.toml").stat().st_mode & 0o200
    # Windows ignores the mode of a folder.
    assert files_in(target) == installed or sys.platform == "win32"


def test_every_way_to_install_gives_one_package_that_works_read_only(clone, tmp_path):
    """One test, so that parallel workers don't each build and install."""
    installs = [install(clone, each, tmp_path / f"install{place}") for place, each in enumerate(install_commands())]
    check_every_way_gives_the_same_files(clone, installs)
    check_it_works_read_only(installs[-1], tmp_path)


def test_what_is_imported_is_declared_and_nothing_more():
    def normal(name):
        return re.match(r"[\w-]+", name)[0].lower().replace("_", "-")

    nodes = [node for path in ROOT.glob("gisrisk/**/*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    foreign = {module.partition(".")[0] for module in modules} - {"gisrisk", *sys.stdlib_module_names}
    providers = {"fiona": ["fiona"]} | packages_distributions()  # It isn't installed everywhere.
    declared = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["cluster"]
    assert {normal(providers[module][0]) for module in foreign} == set(map(normal, declared))
    assert all(">=" in requirement for requirement in declared)


@pytest.mark.parametrize(
    ("python", "system", "machine", "has_wheels"),
    [
        ("3.11", "linux", "x86_64", True),
        ("3.13", "win32", "AMD64", True),
        ("3.13", "darwin", "arm64", True),
        ("3.13", "linux", "aarch64", False),
        ("3.13", "win32", "ARM64", False),
        ("3.14", "linux", "x86_64", False),
        ("3.14", "darwin", "arm64", False),
        ("3.15", "win32", "AMD64", False),
    ],
)
def test_fiona_is_required_only_where_it_has_wheels(python, system, machine, has_wheels):
    (fiona,) = (each for each in map(Requirement, PROJECT["dependencies"]) if each.name == "fiona")
    environment = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    assert fiona.marker.evaluate(environment) == has_wheels
