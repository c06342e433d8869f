"""Work an explorer and the upload form on Colab's ipywidgets, as its browser would."""

import sys
from pathlib import Path

import ipywidgets
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure

from predprey import book

assert ipywidgets.__version__ == "7.7.1"


def parts_shown(thing):
    output, _ = DisplayFormatter().format(thing)
    view = output["application/vnd.jupyter.widget-view+json"]
    return ipywidgets.Widget.widgets[view["model_id"]].children


*controls, image = parts_shown(
    book.Explorer(
        lambda width, shape: Figure((width, len(shape))),
        "A box",
        width=book.Slider("Width", [1, 2], 1),
        shape=book.Slider("Shape", ["low", "tall"], "low"),
    )
)
for control in controls:
    before = image.value
    control.set_state({"index": 1})
    assert image.value != before

form = book.UploadForm(replicates=0)
button, *_, status, result = parts_shown(form)
table = form._table
content = memoryview(Path(sys.argv[1]).read_bytes())
for count, name in enumerate(["first.xlsx", "second.xlsx"], 1):
    sent = {"_counter": count, "metadata": [{"name": name}], "data": [content]}
    button.set_state(sent)
    assert name in status.value and "fitted curves" in result.value
    assert not (button.value or button.data or button.metadata)
menu = table.children[-1].children[0]
menu.set_state({"index": 1})  # so two columns are in turn the prey offered
assert table.children[-1].children[0].value == "prey"
