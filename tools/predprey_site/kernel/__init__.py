"""What the build adds to a notebook's kernel: the forms that only the site needs."""

import io
from contextlib import suppress
from hashlib import sha256
from typing import Any

from IPython.core.getipython import get_ipython
from matplotlib import rc_context
from matplotlib.figure import Figure

from predprey._compiled import COMPILED
from predprey._files import write_whole
from predprey.book import Explorer, _display
from predprey.book._build import FIGURE_FILES, NARROW, build_folder
from predprey_site.kernel.explorer import static_bundle
from predprey_site.kernel.narrow import stack_panels
from predprey_site.kernel.numbers import numbers
from predprey_site.results import keep_in


def prepare() -> None:
    """Keep results, show explorers without a kernel, and save figures' other forms."""
    keep_in(f"{build_folder()}/results")
    shell: Any = get_ipython()
    shell.display_formatter.mimebundle_formatter.for_type(Explorer, static_bundle)
    _display.after_figure[:] = [_save_other_forms]


def warm_up() -> None:
    """Load what Matplotlib and numba leave until their first use."""
    figure = Figure()
    figure.text(0, 0, "$x$")
    _display.render(figure, "webp", 10)
    if COMPILED:
        from numba import njit

        njit(lambda x: x)(0)


def _save_other_forms(figure: Figure, picture: bytes | str) -> None:
    if (folder := build_folder()) is None:
        return
    # myst-nb names a picture by this hash, and so the site finds its other forms.
    name = sha256(picture.encode() if isinstance(picture, str) else picture).hexdigest()
    # A reader's own book may draw anything, and must build even if we cannot read it.
    with suppress(AttributeError, TypeError, ValueError):
        table = numbers(figure).to_csv(index=False, float_format="%.7g")
        write_whole(folder / FIGURE_FILES / f"{name}.csv", table)
    write_whole(folder / FIGURE_FILES / f"{name}.svg", _svg(figure))
    if isinstance(picture, bytes) and stack_panels(figure):
        narrow = _display.render(figure, "png", figure.dpi)
        write_whole(folder / NARROW / f"{name}.png", narrow)


def _svg(figure: Figure) -> bytes:
    # With a salt and no date, the same figure gives the same bytes.
    with rc_context({"svg.hashsalt": "predprey", "savefig.bbox": None}):
        figure.savefig(file := io.BytesIO(), format="svg", metadata={"Date": None})
    return file.getvalue()
