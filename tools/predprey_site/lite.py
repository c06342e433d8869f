"""Build JupyterLite and the fitting page, which share a Python. `make lite` runs it."""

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
from predprey_site import first_cells, fit_page, lite_page
from predprey_site.course import course_files
from predprey_site.hosting import address
from predprey_site.startup.packs import write_runtime
from predprey_site.wheel import library_wheel

# Pure Python, and not part of Pyodide. The widgets must match the site's extension.
WHEELS = ["comm", "defusedxml", "et-xmlfile", "ipywidgets", "openpyxl"]
KERNEL_WHEELS = ["ipykernel", "piplite", "pyodide_kernel"]
INSTALLED = Path(sysconfig.get_path("data"), "share/jupyter/labextensions")
KERNEL = "@jupyterlite/pyodide-kernel-extension"
EXTENSIONS = [KERNEL, "@jupyter-widgets/jupyterlab-manager"]
# A new folder for a new layout, so that no browser takes an old file from its cache.
RUNTIME = "static/python"


def build_lite(site: Path) -> None:
    """Write `site`/lite, with the student's notebooks, and `site`/fit, or neither."""
    with (
        TemporaryDirectory() as scratch,
        replacing(site / "fit") as page,
        replacing(site / "lite") as output,
    ):
        source = Path(scratch, "source")
        runtime = Path(scratch, "runtime")
        options = write_runtime(runtime, _wheels(Path(scratch, "wheels")))
        _write_sources(source, options)
        _run("jupyterlite_core", "build", "--output-dir", output, cwd=source)
        shutil.copytree(runtime, output / RUNTIME)
        lite_page.adapt(output)
        fit_page.write_page(page, f"../lite/{RUNTIME}/", options)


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


def _wheels(folder: Path) -> list[Path]:
    """Return the wheels that we add to Pyodide's, having put most in `folder`."""
    name, content = library_wheel()
    write_whole(folder / name, content)
    pins = [f"{name}=={version(name)}" for name in WHEELS]
    _run("pip", "download", "--no-deps", "--dest", folder, *pins)
    kernels = (INSTALLED / KERNEL / "static/pypi").glob("*.whl")
    wanted = (x for x in kernels if x.name.partition("-")[0] in KERNEL_WHEELS)
    return [*folder.iterdir(), *wanted]


def _write_sources(folder: Path, options: dict[str, object]) -> None:
    first = first_cells.installer(address(BOOK))
    notebooks = course_files(BOOK, first, lite=True)
    files = {f"files/{name}": content for name, content in notebooks.items()}
    for path in BOOK.glob("course/paper-discs.*"):
        files[f"files/practical/{path.name}"] = path.read_bytes()
    kernel = {
        "disablePyPIFallback": True,
        "loadPyodideOptions": options,
        "pyodideUrl": f"./{RUNTIME}/start.js",
    }
    settings = lite_page.SETTINGS | {"litePluginSettings": {f"{KERNEL}:kernel": kernel}}
    build = {
        "apps": ["lab"],
        "federated_extensions": [str(INSTALLED / name) for name in EXTENSIONS],
        "ignore_sys_prefix": ["federated_extensions"],
        "no_sourcemaps": True,
    }
    files |= {
        "jupyter-lite.json": _json({"jupyter-config-data": settings}),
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
