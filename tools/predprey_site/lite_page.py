"""What we change in JupyterLite's page, for a student who has never seen Jupyter."""

import json
from hashlib import sha256
from html import escape
from pathlib import Path

from predprey._files import write_whole
from predprey_site.course import ENTRY_PAGES

CONTROLS = Path(__file__).with_name("lite_controls")
# These would take the arrow keys from a slider.
SHORTCUTS = [
    {
        "command": f"notebook:move-cursor-heading-{move}",
        "keys": [key],
        "selector": ".jp-Notebook.jp-mod-commandMode:not(.jp-mod-readWrite) :focus",
        "disabled": True,
    }
    for move, key in [
        ("below-or-expand", "ArrowRight"),
        ("above-or-collapse", "ArrowLeft"),
    ]
]
# Notebooks that students saved earlier tell them to choose File, then Download.
FILE_MENU = {
    "id": "jp-mainmenu-file",
    "items": [{"command": "docmanager:download", "rank": 4}],
}
# With no storage at all, a notebook can still be opened, worked on and downloaded.
DRIVERS = ["asyncStorage", "localStorageWrapper", "memoryStorageDriver"]
SETTINGS: dict[str, object] = {
    "appName": "Predators, Prey and Behaviour",
    "exposeAppInBrowser": True,  # for our controls
    "enableMemoryStorage": True,
    "contentsStorageDrivers": DRIVERS,
    "settingsStorageDrivers": DRIVERS,
    "settingsOverrides": {
        "@jupyterlab/docmanager-extension:plugin": {"autosave": False},  # ours does it
        "@jupyterlab/mainmenu-extension:plugin": {"menus": [FILE_MENU]},
        "@jupyterlab/notebook-extension:tracker": {
            "autoStartDefaultKernel": True,  # whichever kernel an upload names
            "kernelShutdown": True,  # or a loop would outlive its notebook
            "codeCellConfig": {"lineWrap": True},
        },
        "@jupyterlab/shortcuts-extension:shortcuts": {"shortcuts": SHORTCUTS},
    },
}


def adapt(output: Path) -> None:
    """Add our controls to the JupyterLite that has been built in `output`."""
    for file in [*CONTROLS.glob("*.js"), *CONTROLS.glob("*.css")]:
        write_whole(output / "controls" / file.name, file.read_bytes())
    for notebook in output.glob("files/**/*.ipynb"):
        _mark_edition(notebook)
    pages = {file.stem for file in output.glob("files/*.ipynb")} - {*ENTRY_PAGES}
    bar = (CONTROLS / "bar.html").read_text("utf-8")
    bar = bar.format(pages=escape(" ".join(sorted(pages))))
    page = output / "lab/index.html"
    html = page.read_text("utf-8").replace("</body>", f"{bar}</body>")
    its_start = "await import("
    ours = f'{its_start}"../controls/start.js");'
    write_whole(page, html.replace(its_start, f"{ours} {its_start}", 1))
    worker = output / "service-worker.js"
    queue = Path(__file__).with_name("file_queue.js")
    write_whole(worker, worker.read_bytes() + b"\n" + queue.read_bytes())


def _mark_edition(file: Path) -> None:
    """Give a notebook a mark of its text, which a student's saved copy keeps."""
    notebook = json.loads(file.read_bytes())
    text = json.dumps([cell["source"] for cell in notebook["cells"]])
    notebook["metadata"]["predprey_edition"] = sha256(text.encode()).hexdigest()[:12]
    write_whole(file, json.dumps(notebook, indent=1, ensure_ascii=False) + "\n")
