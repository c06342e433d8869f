import csv
import math
import statistics

import pandas as pd
import pytest

from predprey._paths import DATA
from predprey.downloads import fetch
from support import skipping_without_data

STORED = DATA / "prey_depression" / "stored_fits"


@pytest.mark.parametrize("species", ["knots", "turnstones"])
def test_stored_summaries_follow_from_the_raw_files(species):
    with skipping_without_data():
        path = fetch(f"Vahl_2005/Vahl_2005_{species[0]}.csv")
    each = {}
    for row in csv.DictReader(path.read_text("utf-8").splitlines()):
        birds = int(row["Npredator"])
        each[birds, int(row["Nprey"])] = int(row["Nconsumed"]) / birds

    pooled = pd.read_csv(STORED / "waders.csv", index_col="species").loc[species]
    for birds, percent in zip(pooled.birds, pooled.percent, strict=True):
        share = (each[birds, 50] + each[birds, 200]) / (each[1, 50] + each[1, 200])
        assert percent == pytest.approx(100 * share)

    slopes = pd.read_csv(STORED / "wader_slopes.csv", index_col="species").loc[species]
    for prey, strength in zip(slopes.prey, slopes.strength, strict=True):
        points = [(math.log(n), math.log(each[n, prey])) for n in pooled.birds]
        line = statistics.linear_regression(*zip(*points, strict=True))
        assert strength == pytest.approx(-line.slope)
