"""`analyse`, which does all that `predprey fit` does, and its result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from predprey._checks import Floats, generator
from predprey._tables import Table
from predprey.functional_responses._checked import prey_eaten
from predprey_fit import effort
from predprey_fit.decide.trials import Trials, read_trials
from predprey_fit.findings import Findings
from predprey_fit.fit import between_groups, steps
from predprey_fit.options import Options, texts
from predprey_fit.show.as_dict import as_dict
from predprey_fit.show.as_text import as_text

# Replicates of each bootstrap that are drawn on for a band.
BAND_REPLICATES = 400


class Analysis(Findings):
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
    conclusion : str
        What the data support, in plain words.
    choices, warnings : tuple of str
        Everything that was assumed, and every reason for doubt.
    left_out : pandas.DataFrame
        Each ``row`` that was not used, and the ``reason``.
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
    differences : pandas.DataFrame
        For each ``model`` and ``parameter``, the ``second`` group's value less the
        ``first``: the ``difference``, ``low``, ``high`` and ``p_value``.
    """

    groups: tuple["Analysis", ...]  # type: ignore[assignment]

    def report(self, *, details: bool = False) -> str:
        """Return the report, with `details` of every model and test if asked."""
        return as_text(self, details)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``predprey fit --json`` prints, with None for NaN or infinity."""
        return as_dict(self)

    def _band(
        self, model: str, prey: ArrayLike, predators: ArrayLike, duration: ArrayLike
    ) -> tuple[Floats, Floats, Floats]:
        """Return a model's number eaten, with its lower and upper 95% limits.

        The arguments are as for :func:`prey_eaten`. Without a bootstrap the limits are
        NaN. The mean background mortality is included.
        """
        fit, bootstraps, _ = self._models[model]
        data = fit.experiment

        def curve(**parameters: Any) -> Floats:
            return prey_eaten(
                replace(fit.response, **parameters),
                prey,
                predators,
                duration,
                depleted=data.depleted,
                parasitoid=data.parasitoid,
                mortality=data.mortality.mean(),
            )

        middle, ends = curve(), []
        for each in bootstraps:
            if len(refits := each.estimates.dropna()[:BAND_REPLICATES]):
                rows = (
                    dict(zip(fit.estimates, x, strict=True)) for x in refits.to_numpy()
                )
                curves = [curve(**row) for row in rows]
                ends += list(np.quantile(curves, [0.025, 0.975], axis=0))
        ends = ends or [middle * np.nan]
        return middle, np.min(ends, axis=0), np.max(ends, axis=0)

    def __repr__(self) -> str:
        return self.report()


def analyse(
    table: Table,
    *,
    prey: str = "depleted",
    errors: str | None = None,
    replicates: int | None = None,
    seed: int | np.random.Generator = 0,
    time: float | None = None,
    predators: float | None = None,
    prey_column: str | None = None,
    predators_column: str | None = None,
    eaten_column: str | None = None,
    time_column: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    remaining_column: str | None = None,
    by: str | Sequence[str] = (),
    pool: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    controls: str | Sequence[str] | None = None,
    predator_density: bool = False,
    bootstrap: str = "robust",
    on_progress: Callable[[float, str], object] | None = None,
) -> Analysis:
    r"""Find the type of a response, fit it, and compare models and groups.

    Models with k parameters, counting σ for lognormal errors, are ranked on n rows by

    .. math:: \mathrm{AICc} = -2 \ln L + 2k + \frac{2k(k+1)}{n-k-1}

    Parameters
    ----------
    table : pandas.DataFrame, dict, path or open file
        A row for each trial, with the prey offered, the prey eaten or remaining, and
        perhaps the predators and duration. A file may be CSV, TSV or xlsx.
    prey : {"depleted", "replaced", "parasitised"}
        Whether eaten prey were gone, were replaced, or stayed as hosts.
    errors : {"lognormal", "binomial", "poisson"}, optional
        By default whole counts are binomial if depleted and Poisson if replaced, and
        anything else is lognormal.
    replicates : int, optional
        Bootstrap replicates for each model. 0 skips the intervals and tests. The
        default is 2,000. Without numba it is as few as 100, and the report says so.
    seed : int or numpy.random.Generator
        Fixes the bootstrap.
    time, predators : float, optional
        The duration and the number of predators, for a table without that column. Each
        is 1 by default. The duration's unit is that of the results.
    prey_column, predators_column, eaten_column, time_column : str, optional
        A heading, or a column's number as text. An empty `time_column` means none.
    sheet : str, optional
        The sheet of a workbook, if several have such a table.
    decimal : {"point", "comma"}, optional
        The decimal mark, if the numbers leave it in doubt.
    remaining_column : str, optional
        The survivors, in place of the number eaten.
    by : str or list of str
        Columns whose groups are to be fitted separately, and compared.
    pool : str or list of str
        Columns whose groups are to be pooled without a warning.
    where : str or list of str
        Conditions on the rows to use, such as ``"species=A"`` or ``"day!=1"``.
    controls : str or list of str, optional
        The same, for the rows that had no predator. By default they are found by their
        count or label; ``""`` turns the labels off.
    predator_density : bool
        The predators are a density, so BD and CM use P in place of P − 1.
    bootstrap : {"robust", "parametric"}
        "robust" allows for overdispersion in the intervals, weights and tests.
        "parametric" takes the errors at their word.
    on_progress : callable, optional
        Called before each step with the share done, from 0 to 1, and the step's name.

    Raises
    ------
    ValueError
        If the table cannot be read beyond doubt, with the row, column and remedy.
    """
    options = Options(
        "parasitised" if isinstance(prey, str) and prey == "parasitized" else prey,
        errors,
        effort.USUAL if replicates is None else replicates,
        bootstrap,
        predator_density,
        {"predators": predators, "time": time},
        {
            "prey": prey_column,
            "predators": predators_column,
            "eaten": eaten_column,
            "remaining": remaining_column,
            "time": time_column,
        },
        texts("by", by),
        texts("pool", pool),
        texts("where", where),
        None if controls is None else texts("controls", controls),
        sheet,
        decimal,
    )
    if not (on_progress is None or callable(on_progress)):
        raise TypeError(f"on_progress is {on_progress!r}. Give a function.")
    rng = generator(seed)
    trials = steps.question_predators(read_trials(table, options), options)
    trials = steps.question_time(trials, options)
    levels = trials.experiment.predators
    densities = predator_density or bool(levels.min() < 1 and np.ptp(levels))
    if densities:
        reason = "As asked," if predator_density else "Since some are below 1,"
        trials.choices.append(
            f"{reason} predators are taken as a density: BD and CM use P, not P - 1."
        )
    members, lacks = between_groups.divide(trials) if options.by else ({}, [])
    if replicates is None:
        parts = map(trials.experiment.select, members.values())
        replicates = effort.affordable([trials.experiment, *parts])
        options = replace(options, replicates=replicates)
        if replicates < effort.USUAL:
            trials.choices.append(
                "Python runs here without numba, as in a browser, so to save time "
                f"there are {replicates:,} replicates, not the usual {effort.USUAL:,}. "
                "The estimates are the same, but intervals and tests are rougher."
            )
    if replicates:
        seeded = f", seed {seed}" if isinstance(seed, int | np.integer) else ""
        trials.choices.append(
            f"The bootstrap is {bootstrap} ({replicates:,} replicates{seeded})."
        )
    groups = [dict(zip(trials.by, labels, strict=True)) for labels in members]
    names = ["all the trials", *map(between_groups.label, groups)]

    def run(k: int, some: Trials, stream: np.random.Generator) -> Analysis:
        tell = effort.part_of(on_progress, k, names)
        return steps.run(Analysis, some, options, stream, tell, densities=densities)

    if not options.by:
        return run(0, trials, rng)
    # The pool is checked only for confounding; each group looks for other divisions.
    unsplit = replace(
        trials, unused=trials.by_columns, warnings=trials.warnings + lacks
    )
    pooled = run(0, unsplit, rng)
    rows, streams = list(members.values()), rng.spawn(len(members))
    results = [
        replace(run(k + 1, trials.select(rows[k]), streams[k]), group=group)
        for k, group in enumerate(groups)
    ]
    return _compared(pooled, trials, rows, results)


def _compared(
    pooled: Analysis, trials: Trials, rows: list[np.ndarray], groups: list[Analysis]
) -> Analysis:
    tests = between_groups.comparisons(trials, rows, groups)
    return replace(
        pooled,
        conclusion=between_groups.conclusion(trials.by, tests),
        warnings=pooled.warnings[bool(pooled.differing) :],
        differing=(),
        groups=tuple(groups),
        comparisons=tests,
        differences=between_groups.differences(groups),
    )
