import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from jobs.store import spans
from jobs.store.spans import COUNT, FIRST, IN_PART, LAST, NOT_AT_ALL, UNMARKED

FIGURES = [(0, UNMARKED), (2, UNMARKED), (5, UNMARKED), (np.nan, UNMARKED), (2, IN_PART), (5, NOT_AT_ALL)]
PIECES = st.lists(st.tuples(st.integers(0, 3), st.sampled_from([1, 1, 3, 7]), st.sampled_from(FIGURES)), max_size=7)


def laid_out(pieces):
    rows, day = [], 0
    for gap, length, (count, status) in pieces:
        rows.append((0, day + gap, day + gap + length - 1, count, np.nan, status))
        day += gap + length
    return spans.split_blanks(np.array(rows, dtype=float).reshape(-1, spans.WIDTH))


def days(rows):
    return [day for row in rows for day in range(int(row[FIRST]), int(row[LAST]) + 1)]


def apply(stored, new):
    merge = spans.merge(stored, new)
    return spans.by_day(np.concatenate([stored[~merge.displaced], new[merge.used]]))


@settings(max_examples=300)
@given(PIECES, PIECES)
def test_no_day_is_counted_twice_and_no_counted_day_is_lost(before, after):
    stored, new = laid_out(before), laid_out(after)
    merged = apply(stored, new)
    assert len(days(merged)) == len(set(days(merged)))
    assert set(days(stored[~np.isnan(stored[:, COUNT])])) <= set(days(merged[~np.isnan(merged[:, COUNT])]))
    assert set(days(stored)) <= set(days(merged))
    assert not spans.merge(merged, new).used.any()
