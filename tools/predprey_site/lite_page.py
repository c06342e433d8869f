"""What we change in JupyterLite's page, for a student who has never seen Jupyter."""

from pathlib import Path

from predprey._files import write_whole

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
SETTINGS: dict[str, object] = {
    "appName": "Predators, Prey and Behaviour",
    "exposeAppInBrowser": True,  # for run.js
    "settingsOverrides": {
        "@jupyterlab/shortcuts-extension:shortcuts": {"shortcuts": SHORTCUTS}
    },
}


def adapt(output: Path) -> None:
    """Add our scripts to the JupyterLite that has been built in `output`."""
    script = Path(__file__).with_name("run.js").read_text("utf-8")
    page = output / "lab/index.html"
    html = page.read_text("utf-8")
    write_whole(page, html.replace("</body>", f"<script>{script}</script></body>"))
    worker = output / "service-worker.js"
    queue = Path(__file__).with_name("file_queue.js")
    write_whole(worker, worker.read_bytes() + b"\n" + queue.read_bytes())
