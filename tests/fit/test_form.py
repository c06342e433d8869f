"""The upload form, without a browser."""

import ipywidgets

from predprey.book import UploadForm

SECRET = "unpublished-remark"
FILE = f"prey,eaten,pond,notes\n5,3,A,{SECRET}\n" + "".join(
    f"{prey},{eaten},{pond},\n"
    for pond in "AB"
    for prey, eaten in [(5, 2), (10, 5), (20, 8), (40, 10), (80, 11)]
)


def filled_form():
    form = UploadForm(replicates=0)
    content = memoryview(FILE.encode())
    upload = dict(name="a.csv", type="", size=len(content), last_modified=0)
    form._file.set_state({"value": [upload | {"content": content}]})
    return form


def test_the_file_is_not_in_the_state_that_a_notebook_saves():
    form = filled_form()
    assert len(form.analysis.fits["H2"].experiment) == 11
    state = ipywidgets.Widget.get_manager_state()["state"]
    assert "buffers" not in state[form._file.model_id] and SECRET not in str(state)


def test_several_files_are_joined_under_their_names():
    form = UploadForm(replicates=0)
    files = {"a.csv": FILE, "b.csv": "prey,eaten\n5,1\n10,2\n20,3\n40,3\n", "c.csv": ""}
    about = dict(type="", size=0, last_modified=0)
    uploads = [
        about | {"name": name, "content": memoryview(text.encode())}
        for name, text in files.items()
    ]
    form._file.set_state({"value": uploads})
    assert form._file.multiple and list(form.analysis.files.n) == [11, 4, 0]
    form._boxes["by"].value = "file"
    assert [each.group["file"] for each in form.analysis.groups] == ["a.csv", "b.csv"]
    assert "Not used: &#x27;c.csv" in form._result.value


def test_the_boxes_refit_the_same_file():
    form = filled_form()
    form._boxes["by"].value = "pond"
    form._boxes["time"].value = "6"
    assert [each.group["pond"] for each in form.analysis.groups] == ["A", "B"]
    assert set(form.analysis.fits["H2"].experiment.duration) == {6}
    form._boxes["where"].value = "pond=C"
    assert form.analysis is None and "never holds" in form._result.value


def test_the_form_shows_its_progress_and_then_hides_the_bar():
    form, seen = filled_form(), []
    form._boxes["replicates"].value = "20"
    form._result.observe(
        lambda change: seen.append(
            (form._bar.layout.display, form._bar.value, change.new)
        ),
        "value",
    )
    form._boxes["by"].value = "pond"
    displays, shares, texts = zip(*seen[:-1], strict=True)
    assert set(displays) == {None} and form._bar.layout.display == "none"
    assert list(shares) == sorted(shares) and shares[0] < 0.1 and shares[-1] > 0.9
    assert any("Bootstrapping the type II model for B" in text for text in texts)
    assert "20 replicates" in " ".join(form._result.value.split())
    form._boxes["replicates"].value = "many"
    assert "was not fitted" in form._result.value and form._bar.layout.display == "none"
