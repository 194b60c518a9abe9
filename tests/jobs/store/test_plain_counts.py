"""Plain daily counts are read from the store in a quicker way than the others, with the same result."""

import numpy as np
import pytest

from jobs.store import counts
from tests.projects import send

ROWS = "SELECT id, first_day, last_day, count, effort, status FROM counts ORDER BY first_day"


@pytest.mark.parametrize(
    "change", ["count = -3", "count = 2.5", "count = NULL", "effort = 4", "status = 2", "first_day = first_day - 6"]
)
def test_every_column_of_every_count_is_read_as_it_was_stored(project, change):
    send(project, "date,count\n2024-07-10,5\n2024-07-11,0\n")
    send(project, "date,count\n2024-07-01,1234567\n")
    project.db.execute(f"UPDATE counts SET {change} WHERE id = 1")
    (series,) = counts.series_ids(project.db, "river").values()
    stored = np.array(project.db.execute(ROWS).fetchall(), dtype=float)
    np.testing.assert_array_equal(counts.current_spans(project.db, series), stored)
