import io
import zipfile

import openpyxl
import pytest

from forecasts.core.messages import InputError
from jobs.reading import ReadOptions, read


def reading(data, **options):
    return read(data.encode() if isinstance(data, str) else data, "f", ReadOptions.from_mapping(options))


def counts(data, **options):
    """Rows as 'start[..end] [site] [class] count', joined by semicolons."""
    found = reading(data, **options)
    assert found.kind == "counts"
    lines = []
    for row in found.rows.to_dict("records"):
        span = f"{row['start']:%Y-%m-%d}" + (f"..{row['end']:%Y-%m-%d}" if row["end"] != row["start"] else "")
        labels = [row["site"], "" if row["size_class"] == "all" else row["size_class"]]
        lines.append(" ".join(filter(None, [span, *labels, f"{row['count']:.10g}"])))
    return "; ".join(lines)


def refusal(data, **options):
    with pytest.raises(InputError) as caught:
        reading(data, **options)
    return str(caught.value)


def warnings(data, **options):
    return " ".join(reading(data, **options).warnings)


def xlsx(sheets, adjust=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if adjust:
        adjust(book)
    return saved(book)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def edited(data, old, new):
    """A zipped workbook with some of its XML replaced."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return file.getvalue()
