"""What the build adds to a notebook's kernel: the forms that only the site needs."""

from hashlib import sha256
from typing import Any

from IPython.core.getipython import get_ipython
from matplotlib.figure import Figure

from predprey._compiled import COMPILED
from predprey._files import write_whole
from predprey.book import Explorer, _display
from predprey.book._build import NARROW, build_folder
from predprey_site.kernel.explorer import static_bundle
from predprey_site.kernel.narrow import stack_panels
from predprey_site.results import keep_in


def prepare() -> None:
    """Keep results, show explorers without a kernel, and draw figures for phones."""
    keep_in(f"{build_folder()}/results")
    shell: Any = get_ipython()
    shell.display_formatter.mimebundle_formatter.for_type(Explorer, static_bundle)
    _display.after_figure[:] = [_save_narrow_form]


def warm_up() -> None:
    """Load what Matplotlib and numba leave until their first use."""
    figure = Figure()
    figure.text(0, 0, "$x$")
    _display.render(figure, "webp", 10)
    if COMPILED:
        from numba import njit

        njit(lambda x: x)(0)


def _save_narrow_form(figure: Figure, picture: bytes) -> None:
    if (folder := build_folder()) and stack_panels(figure):
        # myst-nb names a picture by this hash, and so the site finds its narrow form.
        path = folder / NARROW / f"{sha256(picture).hexdigest()}.png"
        write_whole(path, _display.render(figure, "png", figure.dpi))
