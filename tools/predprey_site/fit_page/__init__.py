"""Write the fitting page: the upload form, run by JupyterLite's Python with no Jupyter.

page.js passes what the user does to worker.js, which has predprey_fit.form work out a
view. view.js draws that.
"""

from collections.abc import Mapping
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from predprey._files import write_whole
from predprey._paths import BOOK
from predprey_fit.form import controls

HERE = Path(__file__).parent
TEMPLATE = BOOK / "course/trials-template.csv"
#: The packs that every fit needs, which are fetched together. Others come on demand.
FIRST = """
PIL cycler dateutil defusedxml fontTools joblib kiwisolver matplotlib metadata
mpl_toolkits numpy packaging pandas predprey predprey_fit predprey_on_demand pyparsing
pytz scipy scipy.constants scipy.fft scipy.linalg scipy.optimize scipy.sparse
scipy.spatial scipy.special six
"""


def write_page(folder: Path, runtime: str, options: Mapping[str, object]) -> None:
    """Fill `folder`. `runtime` is the way from it to Python, which takes `options`."""
    jinja = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    page = jinja.from_string((HERE / "index.html").read_text("utf-8")).render(
        controls=controls,
        template=TEMPLATE.name,
        setup={
            "runtime": runtime,
            "options": {"packs": options["packs"], "first": FIRST.split()},
        },
    )
    write_whole(folder / "index.html", page)
    for file in [TEMPLATE, *HERE.glob("*.js"), *HERE.glob("*.css")]:
        write_whole(folder / file.name, file.read_bytes())
