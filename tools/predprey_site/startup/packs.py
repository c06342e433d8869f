"""Turn Pyodide and some wheels into compiled packs, one for each name to import.

A pack is a line of JSON, which lists paths and sizes, and then those files, all
deflated. A browser writes one out several times as fast as Python can unzip a wheel.
"""

import json
import shutil
import subprocess
import zlib
from collections import defaultdict
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from predprey._files import write_whole
from predprey_site import pyodide

HERE = Path(__file__).parent
STANDARD_LIBRARY = "python_stdlib.zip"
#: Each shared library travels with the package that links to it.
LINKED = {"libcrypto.so": "_ssl", "libopenblas.so": "scipy", "libssl.so": "_ssl"}
#: The kernel would install these, unless told that they are there.
KERNEL_ASKS_FOR = (
    "comm ipykernel ipython jedi micropip piplite pyodide_kernel sqlite3 ssl"
)
# After loading each shared object, Emscripten searches all known symbols for any that
# are unresolved: a third of the time to import SciPy. Have it keep a list of those.
LINKER_EDITS = {
    "var GOTHandler=": "var unresolved={};var GOTHandler=",
    "rtn=GOT[symName]=new": "rtn=GOT[symName]=unresolved[symName]=new",
    "Object.entries(GOT)){if(entry.value==0){": (
        "Object.entries(unresolved)){if(entry.value){delete unresolved[symName]}else{"
    ),
}
WARM_UP = """
const [runtime, work, script] = process.argv.slice(1);
require(runtime + "/pyodide.js").loadPyodide().then((python) => {
  python.mountNodeFS("/work", work);
  python.mountNodeFS("/lib/python3.12/site-packages", work + "/site-packages");
  python._module.locateFile = (name) => work + "/site-packages/" + name;
  python.runPython(require("fs").readFileSync(script, "utf8"));
}).catch((error) => { console.error(error.message); process.exit(1); });
"""


def write_runtime(target: Path, wheels: Iterable[Path]) -> dict[str, object]:
    """Fill `target`, and return the options with which `start.js` must be called."""
    with TemporaryDirectory() as scratch:
        work = Path(scratch)
        runtime, installed = work / "runtime", work / "site-packages"
        pyodide.copy_runtime(runtime)
        theirs = [x for x in runtime.iterdir() if x.name not in pyodide.CORE]
        for wheel in [*theirs, *wheels]:
            shutil.unpack_archive(wheel, installed, "zip")
        shutil.copy(HERE / "on_demand.py", installed / "predprey_on_demand.py")
        _edit_linker(runtime / "pyodide.asm.js")
        _warm_up(runtime, work)
        _add_bytecode(runtime / STANDARD_LIBRARY, work / "standard")
        # With no packages listed, Pyodide fetches none of its own accord.
        lock = json.loads((runtime / pyodide.LOCK).read_bytes()) | {"packages": {}}
        write_whole(runtime / pyodide.LOCK, json.dumps(lock))
        for path in [HERE / "start.js", *(runtime / name for name in pyodide.CORE)]:
            write_whole(target / path.name, path.read_bytes())
        return {
            "packages": KERNEL_ASKS_FOR.split(),
            "packs": _write_packs(installed, target),
            "first": ["metadata", *(work / "first.txt").read_text("utf-8").split()],
        }


def _edit_linker(script: Path) -> None:
    text = script.read_text("utf-8")
    for old, new in LINKER_EDITS.items():
        if text.count(old) != 1:
            raise ValueError(f"This Pyodide has no one {old!r}. Revise LINKER_EDITS.")
        text = text.replace(old, new)
    write_whole(script, text)


def _warm_up(runtime: Path, work: Path) -> None:
    """Run `warm_up.py` in Pyodide itself, since bytecode suits one Python alone."""
    node = next(Path(str(files("playwright")), "driver").glob("node*"))
    command: list[str | Path] = [
        node,
        "-e",
        WARM_UP,
        runtime,
        work,
        HERE / "warm_up.py",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise ValueError(f"The library did not load in Pyodide.\n{done.stderr[-2000:]}")


def _add_bytecode(archive: Path, folder: Path) -> None:
    with ZipFile(archive, "a") as library:
        for path in sorted(folder.rglob("*.pyc")):
            entry = ZipInfo(path.relative_to(folder).as_posix())  # with a fixed date
            library.writestr(entry, path.read_bytes(), ZIP_DEFLATED)


def _write_packs(installed: Path, target: Path) -> dict[str, str]:
    """Return each pack's file name, which changes with its contents."""
    packs = defaultdict(list)
    for path in sorted(installed.rglob("*")):
        inside = path.relative_to(installed)
        if path.is_file() and (name := _pack_of(inside)):
            packs[name].append(inside)

    def write(name: str) -> str:
        contents = {x.as_posix(): (installed / x).read_bytes() for x in packs[name]}
        listing = json.dumps([[path, len(x)] for path, x in contents.items()])
        whole = b"".join([listing.encode(), b"\n", *contents.values()])
        file = f"{name}-{sha256(whole).hexdigest()[:12]}.pack"
        write_whole(target / file, zlib.compress(whole))
        return file

    with ThreadPoolExecutor() as pool:
        return dict(zip(packs, pool.map(write, packs), strict=True))


def _pack_of(path: Path) -> str | None:
    """Return the module whose import should bring a file, if any should."""
    top, *below = path.parts
    if top.endswith(".dist-info"):  # all are there from the start, to satisfy %pip
        return "metadata" if path.name in ("METADATA", "entry_points.txt") else None
    if top.endswith(".data"):  # manuals, and extensions for JupyterLab
        return None
    if top == "scipy" and below[1:] and not below[0].startswith("_"):
        return f"scipy.{below[0]}"
    module = path.name if top == "__pycache__" else top
    return LINKED.get(top, module.partition(".")[0])
