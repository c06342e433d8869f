"""Use the packages as a notebook would, and keep the bytecode of what they import.

`packs` runs this in Pyodide, with its own folder at /work. Matplotlib leaves its list
of fonts among its files, and so need not make one in each reader's browser.
"""

import io
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from py_compile import PycInvalidationMode, compile
from zipfile import ZipFile

WORK = Path("/work")
INSTALLED = Path("/lib/python3.12/site-packages")
STANDARD = Path("/lib/python312.zip")
EVERY_NOTEBOOK = "piplite pyodide_kernel predprey_on_demand predprey.book"
MANY_NOTEBOOKS = """
ipywidgets joblib matplotlib_inline.backend_inline numpy.ma numpy.polynomial
numpy.random openpyxl piplite.cli predprey_fit.form.widget scipy.integrate
scipy.optimize scipy.stats sympy tqdm.auto
"""
TRIALS = b"prey,eaten\n5,3\n10,5\n20,8\n40,10\n80,11\n"


def imported(folder: Path) -> list[Path]:
    """Return the files under `folder` that have been imported, relative to it."""
    names = (
        getattr(x, "__dict__", {}).get("__file__") for x in [*sys.modules.values()]
    )
    paths = {Path(name) for name in names if name}
    return sorted(x.relative_to(folder) for x in paths if x.is_relative_to(folder))


def use_the_rest() -> None:
    """Import the library and what it calls on, show a table, draw and fit."""
    modules = walk_packages([str(INSTALLED / "predprey")], "predprey.")
    for name in [*MANY_NOTEBOOKS.split(), *(module.name for module in modules)]:
        import_module(name)
    table = import_module("pandas").DataFrame({"$N$": [1.0, 2.0]})
    table.to_html()
    table.plot().figure.savefig(io.BytesIO())
    form = import_module("predprey_fit.form.worker").presenter
    form.take([("trials.csv", TRIALS)])
    form.type_in("replicates", "20")
    form.run(lambda _: None)


def keep_bytecode() -> None:
    """Compile what has been imported, in forms that need no file's date."""
    for path in (x for x in imported(INSTALLED) if x.suffix == ".py"):
        # A reader may edit one of our models, and should then see the change.
        ours = path.parts[0].startswith("predprey")
        mode = PycInvalidationMode["CHECKED_HASH" if ours else "UNCHECKED_HASH"]
        compile(str(INSTALLED / path), doraise=True, invalidation_mode=mode)
    with ZipFile(STANDARD) as archive:
        for path in (x for x in imported(STANDARD) if x.suffix == ".py"):
            compile(
                archive.extract(str(path), "/tmp"),
                cfile=f"{WORK / 'standard' / path}c",
                dfile=str(STANDARD / path),
                doraise=True,
                invalidation_mode=PycInvalidationMode.UNCHECKED_HASH,
            )


if __name__ == "__main__":
    # The kernel imports ssl if it can, but has no use for it in a browser.
    sys.modules["ssl"] = None  # type: ignore[assignment]
    for name in EVERY_NOTEBOOK.split():
        import_module(name)
    del sys.modules["ssl"]
    first = {path.parts[0].partition(".")[0] for path in imported(INSTALLED)}
    (WORK / "first.txt").write_text(" ".join(sorted(first)), "utf-8")
    use_the_rest()
    keep_bytecode()
