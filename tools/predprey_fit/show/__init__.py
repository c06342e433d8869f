"""The last stage: put `Results` into tables and words, as an `Analysis`.

summary.py, conclusions.py, remarks.py and how.py have the words, with verdicts.py,
caveats.py and unfitted.py for groups. result.py is the `Analysis`. On request that
becomes a report (as_text.py, by way of layout.py), a web page (as_html.py, with
methods.py), JSON (as_dict.py) or a figure (plots.py). All take their units from
units.py, and groups' tables from groups.py.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral

import pandas as pd

from predprey_fit.fit.estimates import DERIVED, Estimate
from predprey_fit.fit.results import (
    CurveTest,
    Difference,
    Fitted,
    GroupTest,
    PairTest,
    Results,
)
from predprey_fit.show.caveats import group_warnings, type_doubts
from predprey_fit.show.conclusions import conclusion
from predprey_fit.show.how import how_inferred
from predprey_fit.show.opening import rows_used
from predprey_fit.show.remarks import fit_choices, fit_warnings, groups_differ
from predprey_fit.show.result import Analysis
from predprey_fit.show.summary import summary
from predprey_fit.show.unfitted import omitted
from predprey_fit.show.verdicts import on_groups
from predprey_fit.warning_types import questions_in
from predprey_fit.wording import FileRow


def show(results: Results) -> Analysis:
    """Return the analysis of the pooled trials, with that of each group within it."""
    data, found = results.data, _analysis(results, results.pooled)
    if results.groups:
        found = _with_groups(found, results)
    return replace(
        found,
        _how=how_inferred(results),
        _as_read=(*data.as_read, rows_used(found)),
        _questions=tuple(questions_in(data.warnings)),
        _mixed=data.mixed,
    )


def _with_groups(pooled: Analysis, results: Results) -> Analysis:
    return replace(
        pooled,
        conclusion=on_groups(results, plain=False),
        summary=on_groups(results, plain=True),
        warnings=(*pooled.warnings, *group_warnings(results)),
        pairs=pd.DataFrame(list(results.pairs), columns=CurveTest._fields),
        groups=tuple(_analysis(results, group) for group in results.groups),
        comparisons=pd.DataFrame(list(results.comparisons), columns=GroupTest._fields),
        differences=pd.DataFrame(list(results.differences), columns=Difference._fields),
        _omitted=tuple(omitted(results.data)),
    )


def _analysis(results: Results, fitted: Fitted) -> Analysis:
    data, found, models = results.data, fitted.selection, fitted.models
    is_pool = fitted is results.pooled
    # What concerns the whole table is said once, and not again for each group.
    warnings, left_out = (data.warnings, data.left_out) if is_pool else ((), ())
    # Groups that are fitted apart are known to the user already.
    effects = [] if is_pool and results.groups else found.effects
    first = [groups_differ(effects)] if effects else []
    rows = [row for each in models.values() for row in each.rows.values()]
    main = [x for x in rows if x.model in found.fits and x.parameter not in DERIVED]
    derived = [x for x in rows if x.parameter in DERIVED]
    text, interference = conclusion(found)
    return Analysis(
        errors=fitted.trials.errors,
        fits=found.fits,
        estimates=pd.DataFrame(main, columns=Estimate._fields),
        ranking=found.ranking,
        tests=pd.DataFrame(list(fitted.tests), columns=PairTest._fields),
        dispersion=found.dispersion,
        conclusion=text,
        summary=summary(found) or text,
        choices=(*data.as_read[1:], *data.choices, *fit_choices(results, fitted)),
        warnings=(*first, *warnings, *fit_warnings(results, fitted)),
        left_out=_left_out(left_out, many=bool(data.files)),
        files=_files(data.files, fitted.trials.rows, every=is_pool),
        failed_refits={m: models[m].failed for m in found.fits if models[m].bootstraps},
        headings=dict(data.headings),
        shape=found.shape,
        derived=pd.DataFrame(derived, columns=Estimate._fields),
        featured=found.featured,
        interference=interference,
        inflation=found.inflation,
        differing=tuple(effect.factor.heading for effect in effects),
        group=dict(fitted.trials.group),
        _models=models,
        _type_in_doubt=any(type_doubts(fitted, results.group_model)),
        _settings=_settings(results),
        reading=dict(data.reading),
    )


def _settings(results: Results) -> dict[str, object]:
    """Return the arguments that, with the reading, repeat an analysis."""
    options = results.options
    seed = {"seed": options.seed} if isinstance(options.seed, Integral) else {}
    return {"replicates": results.replicates, "bootstrap": options.bootstrap, **seed}


def _left_out(rows: Sequence[tuple[object, str]], *, many: bool) -> pd.DataFrame:
    if not many:
        return pd.DataFrame(list(rows), columns=["row", "reason"])
    parted = [(x.row, why, x.file) for x, why in rows if isinstance(x, FileRow)]
    return pd.DataFrame(parted, columns=["row", "reason", "file"])


def _files(
    problems: Mapping[str, str], rows: Sequence[object], *, every: bool
) -> pd.DataFrame:
    """Count the rows fitted from each file. A group lists only its own files."""
    n = Counter(row.file for row in rows if isinstance(row, FileRow))
    found = [(x, n[x], problem) for x, problem in problems.items() if every or n[x]]
    return pd.DataFrame(found, columns=["file", "n", "problem"])
