"""Build JupyterLite, which runs the notebooks in a browser. `make lite` runs this."""

import json
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from predprey._files import write_whole
from predprey._paths import BOOK
from predprey_site import first_cells, lite_page, pyodide
from predprey_site.course import course_files
from predprey_site.wheel import library_wheel

# Pure Python, and not part of Pyodide. The widgets must match the site's extension.
WHEELS = [
    "comm",
    "defusedxml",
    "et-xmlfile",
    "ipywidgets",
    "jupyterlab-widgets",
    "openpyxl",
]
EXTENSIONS = [
    "@jupyterlite/pyodide-kernel-extension",
    "@jupyter-widgets/jupyterlab-manager",
]
KERNEL = {"@jupyterlite/pyodide-kernel-extension:kernel": {"disablePyPIFallback": True}}
SETTINGS = lite_page.SETTINGS | {"litePluginSettings": KERNEL}


def build_lite(site: Path) -> None:
    """Write `site`/lite, with the student's notebooks, unless something fails."""
    with TemporaryDirectory() as scratch, replacing(site / "lite") as output:
        source = Path(scratch, "source")
        pyodide.copy_runtime(source / "static/pyodide")
        _write_sources(source)
        pins = [f"{name}=={version(name)}" for name in WHEELS]
        _run("pip", "download", "--no-deps", "--dest", source / "pypi", *pins)
        _run("jupyterlite_core", "build", "--output-dir", output, cwd=source)
        lite_page.adapt(output)


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Give a new folder to fill, which takes the place of `folder` once it is whole."""
    # Beside it, so that the swap is two renames on one disk.
    work = folder.absolute().with_name(f".{folder.name}.part")
    new, old = work / "new", work / "old"
    shutil.rmtree(work, ignore_errors=True)  # left by a run that was killed
    try:
        new.mkdir(parents=True)
        yield new
        if folder.exists():
            folder.rename(old)
        new.rename(folder)
    finally:
        if old.exists() and not folder.exists():
            old.rename(folder)
        shutil.rmtree(work, ignore_errors=True)


def _write_sources(folder: Path) -> None:
    first = first_cells.in_browser()
    notebooks = course_files(BOOK, first, lite=True)
    files = {f"files/{name}": content for name, content in notebooks.items()}
    for path in BOOK.glob("course/paper-discs.*"):
        files[f"files/practical/{path.name}"] = path.read_bytes()
    wheel, content = library_wheel()
    installed = Path(sysconfig.get_path("data"), "share/jupyter/labextensions")
    build = {
        "apps": ["lab"],
        "federated_extensions": [str(installed / name) for name in EXTENSIONS],
        "ignore_sys_prefix": ["federated_extensions"],
        "no_sourcemaps": True,
    }
    files |= {
        f"pypi/{wheel}": content,
        "jupyter-lite.json": _json({"jupyter-config-data": SETTINGS}),
        "jupyter_lite_config.json": _json({"LiteBuildConfig": build}),
    }
    for name, content in files.items():
        write_whole(folder / name, content)


def _json(settings: object) -> bytes:
    return json.dumps(settings).encode()


def _run(*command: str | Path, cwd: Path | None = None) -> None:
    done = subprocess.run(
        [sys.executable, "-m", *command], cwd=cwd, capture_output=True, text=True
    )
    if done.returncode:
        raise ValueError(f"{command[0]} failed.\n{done.stdout[-2000:]}{done.stderr}")


if __name__ == "__main__":
    try:
        build_lite(Path(sys.argv[1]))
    except (ValueError, OSError) as error:
        sys.exit(f"predprey: {error}")
