"""`Analysis`, which is what a user is given."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from predprey.functional_responses._experiment import Experiment
from predprey.functional_responses._fitting import Fit
from predprey_fit.fit.estimates import Estimated
from predprey_fit.fit.selection import defies_depletion
from predprey_fit.fit.shape import Shape
from predprey_fit.questions import Question
from predprey_fit.show.as_dict import as_dict
from predprey_fit.show.as_html import as_html
from predprey_fit.show.as_text import as_text
from predprey_fit.show.opening import pooling
from predprey_fit.show.unfitted import Omitted


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """What :func:`analyse` found. ``print`` it for the report of ``predprey fit``.

    Attributes
    ----------
    errors : str
        The kind of error that was assumed.
    fits : dict of str to Fit
        H2, and BD, CM and HV if interference can be measured.
        ``fits["H2"].experiment`` holds the rows used, and any background mortality.
    estimates : pandas.DataFrame
        A row for each ``model`` and ``parameter``, handling time included, with its
        ``estimate``, the 95% limits ``low`` and ``high``, and a ``note``.
    ranking : pandas.DataFrame
        Indexed by model, best first: ``k``, ``loglik``, ``aic``, ``aicc``, the gap to
        the best, ``delta``, and the Akaike ``weight``. If counts are overdispersed, the
        weights come from ``qaicc``.
    tests : pandas.DataFrame
        A row for each pair, ``first`` and ``second``: the ``statistic`` T, the P-values
        ``p_first`` and ``p_second`` of :func:`compare`, and the ``inference``.
    dispersion, inflation : float
        The variance about the best fit over what its errors allow, NaN if lognormal;
        and the factor by which QAICc divides the log-likelihoods.
    summary, conclusion : str
        What the data support: in the report's plain words, and with the models' codes
        and their gaps in AICc.
    choices, warnings : tuple of str
        Everything that was assumed, and every reason to distrust the result.
    reading : dict
        How the table was read. Give it to :func:`analyse`, edited or not, to read the
        table in that way.
    left_out : pandas.DataFrame
        Each ``row`` that was not used, and the ``reason``; with many files, its
        ``file`` too.
    files : pandas.DataFrame
        With many files, each ``file``, the number ``n`` of its rows that were fitted,
        and any ``problem`` that kept it out.
    failed_refits : dict of str to int
        For each of `fits`, the bootstrap refits that did not converge.
    headings : dict of str to str
        The table's own headings for ``prey`` and ``eaten``, and for any column of
        ``predators``, ``remaining`` or ``time``.
    shape : Shape
        The type of the response, and the fits of H1, H3 and HQ.
    derived : pandas.DataFrame
        As `estimates`, for every model's ``max_rate`` (1/h, for handling time h),
        ``half_saturation`` density and ``a_over_h``. They are for a lone predator.
    interference : bool or None
        Whether the conclusion finds it. None if the design cannot say.
    featured : str
        The model that goes with the conclusion, which the short report shows.
    differing : tuple of str
        Unused columns whose groups clearly differ. The first warning is about them.
    groups : tuple of Analysis
        With `by`, each group's own result. The other attributes then pool the groups.
    group : dict of str to str
        In one of those, its label under each heading.
    comparisons : pandas.DataFrame
        For each ``model``, the test of one curve against one for each group: the fall
        in deviance (``statistic``), ``df``, ``inflation`` and ``p_value``.
    pairs : pandas.DataFrame
        The same test for each ``first`` and ``second`` group, with a ``p_adjusted`` by
        Holm's method for the number of pairs. This says whether two groups differ.
    differences : pandas.DataFrame
        For each ``model`` and ``parameter``, the ``second`` group's value less the
        ``first``: the ``difference``, ``low``, ``high`` and ``p_value``. These are for
        one parameter of one pair. ``p_curves`` is that pair's ``p_adjusted``.
    """

    errors: str
    fits: dict[str, Fit]
    estimates: pd.DataFrame
    ranking: pd.DataFrame
    tests: pd.DataFrame
    dispersion: float
    conclusion: str
    choices: tuple[str, ...]
    warnings: tuple[str, ...]
    left_out: pd.DataFrame
    failed_refits: dict[str, int]
    headings: dict[str, str]
    shape: Shape | None = None
    derived: pd.DataFrame = field(default_factory=pd.DataFrame)
    featured: str = "H2"
    interference: bool | None = None
    inflation: float = 1.0
    differing: tuple[str, ...] = ()
    group: dict[str, str] = field(default_factory=dict)
    groups: tuple["Analysis", ...] = ()
    comparisons: pd.DataFrame = field(default_factory=pd.DataFrame)
    differences: pd.DataFrame = field(default_factory=pd.DataFrame)
    _models: Mapping[str, Estimated] = field(default_factory=dict)
    summary: str = ""
    files: pd.DataFrame = field(default_factory=pd.DataFrame)
    _settings: Mapping[str, object] = field(default_factory=dict)
    reading: dict[str, Any] = field(default_factory=dict)
    _as_read: tuple[str, ...] = ()
    _questions: tuple[Question, ...] = ()
    _source: str = ""
    _mixed: Mapping[str, Sequence[str]] = field(default_factory=dict)
    _how: tuple[str, ...] = ()
    pairs: pd.DataFrame = field(default_factory=pd.DataFrame)
    _type_in_doubt: bool = False
    _omitted: tuple[Omitted, ...] = ()

    @property
    def best(self) -> str:
        """The first of `fits` by AICc, with no allowance for overdispersion."""
        return str(self.ranking.index[0])

    @property
    def _pooled(self) -> str:
        """The sentence on pooled columns, which stands beside the conclusion."""
        return pooling(self._mixed)

    @property
    def _reading_file(self) -> str:
        """The reading as it is saved, shown and downloaded."""
        return json.dumps(self.reading, indent=2, ensure_ascii=False) + "\n"

    @property
    def _experiment(self) -> Experiment:
        """The rows that were used."""
        return self.fits["H2"].experiment

    @property
    def _defied(self) -> bool:
        """Whether more were eaten than offered, so often that no fit means anything."""
        return any(defies_depletion(x._experiment) for x in (self, *self.groups))

    @property
    def _group_model(self) -> str:
        """The model by which a report or a figure shows the groups."""
        if self.comparisons.empty:
            return self.groups[0].featured
        return str(self.comparisons.model[0])

    @property
    def _shown_model(self) -> str:
        """The model whose estimates a short report gives."""
        return self._group_model if self.groups else self.featured

    def report(self, *, details: bool = False) -> str:
        """Return the report, with `details` of every model and test if asked."""
        return as_text(self, details)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``predprey fit --json`` prints, with None for NaN or infinity."""
        return as_dict(self)

    def to_html(self) -> str:
        """Return what ``predprey fit --report`` writes: one self-contained web page.

        It has the report, the figure, a paragraph of methods, and the settings that
        repeat the analysis. Save it as UTF-8.
        """
        return as_html(self)

    def __repr__(self) -> str:
        return self.report()
