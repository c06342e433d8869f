"""The figure hides no trial and no group, and draws a user's words."""

import io
import warnings
from base64 import b64decode
from collections import Counter

import matplotlib as mpl
import pytest
from made_up import RIVALS, counts, lone, quickly, stacked
from matplotlib import font_manager
from matplotlib.text import Text

import predprey.functional_responses as fr
from predprey.plots import draw_fits

JAPANESE = ["ナミテントウ", "七星瓢虫"]


def trials_in(panel):
    """Count the trials at each point, from the areas of the marks."""
    found = Counter()
    for marks in (x for x in panel.collections if x.get_label() == "_trials"):
        sizes = marks.get_sizes()
        for point, size in zip(marks.get_offsets().tolist(), sizes, strict=True):
            found[tuple(point)] += round(size / sizes.min())
    return found


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text)]


def test_every_trial_and_residual_is_drawn_where_it_fell_even_if_tied():
    table = counts(RIVALS, predators=(1, 4))
    result = quickly(table)
    figure = draw_fits(result)
    seen = Counter(zip(table.prey, table.eaten / table.predators, strict=True))
    assert max(seen.values()) > 1 and "Trials at a point" in texts(figure)
    for k, fit in enumerate(result.fits.values()):
        assert trials_in(figure.axes[k]) == seen
        residuals = trials_in(figure.axes[4 + k]).elements()
        assert sum(y**2 for _, y in residuals) == pytest.approx(fit.sum_of_squares)


def ponds(*plateaus):
    truths = [fr.FunctionalResponse("H2", a=2, b=2 / x) for x in plateaus]
    tables = [lone(x, prey=(50, 100, 200), n=9, seed=k) for k, x in enumerate(truths)]
    return stacked("pond", **{f"P{k}": x for k, x in enumerate(tables)})


@pytest.mark.parametrize(
    ("table", "panels", "scales"),
    [
        (ponds(20, 60), 1, 1),
        (stacked("pond", A=lone(), B=lone(seed=1)), 2, 1),
        (ponds(3, 90), 2, 2),
        (ponds(20, 30, 40, 50, 60), 5, 1),
    ],
    ids=["clear", "on top of each other", "unlike in scale", "many"],
)
def test_groups_have_panels_where_one_plot_would_hide_them(table, panels, scales):
    figure = draw_fits(quickly(table, by="pond"))
    assert len(figure.axes) == panels
    assert len({panel.get_ylim() for panel in figure.axes}) == scales
    assert ("differ in scale" in figure.get_suptitle()) == (scales > 1)
    assert sum(trials_in(panel).total() for panel in figure.axes) == len(table)


def test_a_curve_is_for_its_own_groups_duration():
    table = stacked("pond", A=lone().assign(time=1), B=lone().assign(time=10))
    figure = draw_fits(quickly(table, by="pond", time_unit="h"))
    short, long = (panel.lines[0].get_ydata() for panel in figure.axes)
    assert short == pytest.approx(10 * long, rel=1e-4)
    assert "per hour" in figure.axes[0].get_ylabel()


def named(names):
    return quickly(ponds(20, 60).replace(["P0", "P1"], names), by="pond")


@pytest.fixture
def own_fonts_only(monkeypatch):
    """Leave only the fonts that come with Matplotlib, as in a browser."""
    manager = font_manager.fontManager
    own = [x for x in manager.ttflist if x.fname.startswith(mpl.get_data_path())]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", list)


def test_letters_that_the_usual_font_lacks_come_from_another(own_fonts_only):
    names = ["\N{CIRCLED LATIN CAPITAL LETTER A}", "\N{CIRCLED LATIN CAPITAL LETTER B}"]
    result = named(names)
    with warnings.catch_warnings(action="error", category=UserWarning):
        (figure := draw_fits(result)).savefig(io.BytesIO(), dpi=20)
    assert set(names) < set(texts(figure))


def test_with_no_font_groups_are_numbered_but_a_browser_draws_them(own_fonts_only):
    result = named(JAPANESE)
    with pytest.warns(UserWarning, match=f"Group 2 is '{JAPANESE[1]}'"):
        shown = texts(draw_fits(result))
    assert {"Group 1", "Group 2"} < set(shown) and "".join(shown).isascii()
    with warnings.catch_warnings(action="error", category=UserWarning):
        svg = b64decode(result.to_html().split("base64,")[1].split('"')[0]).decode()
    assert all(f">{name}</text>" in svg for name in JAPANESE)
