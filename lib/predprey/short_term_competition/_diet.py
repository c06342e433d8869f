"""When the diet changes: by eq. 7, or else by comparing yields."""

from collections.abc import Callable
from functools import partial
from typing import get_args

import numpy as np

from predprey._checks import Floats, one_of
from ._checked import switch_point
from ._parameters import Diet
from ._patch import Menu, Patch

# A change must raise the yield by this share, so that rounding cannot cause one.
MARGIN = 1e-12


def choose(
    patch: Patch,
    diet: Diet,
    P: Callable[[float], float],
    t: float,
    state: Floats,
    menu: Menu | None,
) -> tuple[Menu, dict[Menu, Callable[[float, Floats], float]]]:
    """Return the prey to eat, and each later menu with the event that leads to it.

    `menu` is the one that an event has just led to, or None on arrival.
    """
    every = (True,) * patch.kinds
    if patch.plain:
        point = switch_point(patch.x, diet)
        if menu or point >= patch.start[0]:
            return every, {}
        return (True, False), {every: partial(patch.above, point)}
    one_of("diet", diet, get_args(Diet))
    if diet != "optimal":
        return tuple(i == 0 or diet != "selective" for i in range(patch.kinds)), {}

    def lead(ours: Menu, rival: Menu, t: float, state: Floats) -> float:
        R = patch.prey(state)
        Y, other = (patch.feeding(R, each, P(t), 0)[2] for each in (ours, rival))
        return float(Y - other + MARGIN * abs(Y) + 1e-300)

    # Prey are dropped only on arrival. Later, some responses would have the predator
    # drop and add the same prey without end.
    arriving, staple = menu is None, np.argmin(patch.x.h / patch.x.b)
    menu = menu or every
    while True:
        free = [i for i, x in enumerate(menu) if i != staple and (arriving or not x)]
        rivals = {i: (*menu[:i], not menu[i], *menu[i + 1 :]) for i in free}
        leads = {each: lead(menu, each, t, state) for each in rivals.values()}
        if min(leads.values(), default=0) >= 0:
            wider = (rivals[i] for i in free if not menu[i])
            return menu, {each: partial(lead, menu, each) for each in wider}
        menu = min(leads, key=leads.__getitem__)
