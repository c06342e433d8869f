"""The fits to all 72 public sets, against those of Novak and Stouffer (2021)."""

import predprey.functional_responses as fr
from support import skipping_without_data

# test_each_public_file_matches_a_slow_search confirms our value for each of these.
OURS_LOWER = {
    ("Chan_2017_ch", "aic_HV"),
    ("Chan_2017_ls", "aic_HV"),
    ("Jones_1988_e5", "aic_CM"),
    ("Kratina_2009", "aic_CM"),
    ("Mills_2004", "aic_HV"),
}
OURS_HIGHER = {("Johnson_2006", "aic_BD")}


def test_the_fits_to_counts_have_the_published_aic():
    with skipping_without_data():
        fits = fr.fit_public_sets()
    assert fits.preferred.sum() == fits.set.nunique() == 72
    same = fits.drop_duplicates("set", keep="last")  # their reading of each set
    ours = same.query("errors != 'lognormal'").set_index("set").filter(like="aic")
    theirs = fr.published_table("novak_stouffer").set_index("set")
    excess = (ours - theirs.loc[ours.index, ours.columns]).stack()
    assert len(excess.dropna()) == 156
    assert set(excess.index[excess < -0.01]) == OURS_LOWER
    assert set(excess.index[excess > 0.01]) == OURS_HIGHER
