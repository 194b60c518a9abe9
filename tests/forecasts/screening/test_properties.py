from datetime import date

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from forecasts.core.calendar import Window
from forecasts.screening.absent_days import sites_listing_only_fish
from forecasts.screening.low_counts import low_counts
from forecasts.screening.suspect_counts import suspect_counts
from tests.forecasts.rivers import run, stock, typed

FENCE = run(first=2014)[:500]
TODAY = date(2022, 1, 1)
DAY_SPAN_AND_FISH = st.tuples(
    st.integers(0, 1500), st.sampled_from([0, 0, 6, 500]), st.sampled_from([0, 1, 30, -900, 1e9, np.nan])
)
WINDOWS = st.sampled_from([None, Window((6, 1), (9, 8)), Window((11, 1), (2, 1))])


@given(st.lists(DAY_SPAN_AND_FISH, max_size=40), WINDOWS, st.booleans())
def test_whatever_the_counts_none_is_found_twice_or_once_confirmed(rows, window, with_history):
    days, spans, fish = np.array(rows).reshape(-1, 3).T
    end = pd.Timestamp("2019-01-01") + pd.to_timedelta(days, "D")
    odd = pd.DataFrame({"start": end - pd.to_timedelta(spans, "D"), "end": end, "count": fish})
    counts = typed(FENCE[: 500 * with_history], odd.assign(site="fence", size_class="all", effort=np.nan))
    evidence = stock(counts, window=window)
    found = [one.row for one in suspect_counts(evidence, TODAY)]
    assert len(found) == len(set(found)) and counts["count"].iloc[found].notna().all()
    assert suspect_counts(evidence, TODAY, confirmed=np.ones(len(counts), bool)) == []
    assert all(low.start <= low.end <= TODAY for low in low_counts(evidence, TODAY))
    assert low_counts(evidence, TODAY, confirmed=np.ones(len(counts), bool)) == []
    assert set(sites_listing_only_fish(counts, evidence.inferred_window())) <= {"fence"}
