"""Builds the manual as a static site in build/manual/site, with Zensical. A broken link or anchor is an error.

The site is laid out as the repository is, so that the same links work on the site and in a clone.
"""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]

_PUBLISHED = ("*.md", "docs/**/*.md", "docs/**/*.png", "data/*/README.md", "qgis_styles/README.md")
_SETTINGS = {
    "site_name": "gisrisk",
    "docs_dir": "pages",
    "use_directory_urls": False,
    "validation": {"invalid_links": True, "invalid_link_anchors": True},
    "theme": {
        # The theme's fonts would come from the network.
        "font": False,
        "features": ["navigation.sections", "navigation.footer", "search.highlight", "content.code.copy"],
    },
    "plugins": {"search": {"separator": r'[\s\-_,;:!=()\[\]"«»‹›`/]+|\.(?!\d)'}},
    "markdown_extensions": {
        "tables": {},
        "pymdownx.superfences": {},
        # GitHub's anchors, which keep Cyrillic letters.
        "toc": {"permalink": True, "slugify": {"object": "pymdownx.slugs.slugify", "kwds": {"case": "lower"}}},
    },
}


def navigation(readme: str) -> list[dict[str, Any]]:
    """Reads the README's table of pages, in which a bold row starts a part."""
    parts: list[dict[str, Any]] = [{"Overview": "README.md"}]
    table, pages = readme.partition("\n## Manual\n")[2], parts
    for part, title, path in re.findall(r"^\| (?:\*\*(.+?)\*\*|\[(.+?)\]\((.+?)\))", table, re.MULTILINE):
        if part:
            parts.append({part: (pages := [])})
        else:
            pages.append({title: path})
    return parts


def build(folder: Path) -> int:
    """Returns Zensical's exit status."""
    shutil.rmtree(folder, ignore_errors=True)
    for path in (path for pattern in _PUBLISHED for path in ROOT.glob(pattern)):
        copy = folder / "pages" / path.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        # GitHub continues a numbered item after three spaces, but Python-Markdown needs four.
        content = path.read_bytes()
        copy.write_bytes(re.sub(rb"(?m)^   (?=\S)", b"    ", content) if path.suffix == ".md" else content)
    settings = _SETTINGS | {"nav": navigation((ROOT / "README.md").read_text(encoding="utf-8"))}
    (folder / "mkdocs.yml").write_text(json.dumps(settings), encoding="utf-8")  # JSON is valid YAML.
    return subprocess.run([sys.executable, "-m", "zensical", "build", "--strict"], cwd=folder).returncode


if __name__ == "__main__":
    sys.exit(build(ROOT / "build" / "manual"))
