"""A large table between titles and footers is cut as it would be line by line."""

import pytest

from ctcore.readings.files import delimited

ROWS = "".join(f'2024-05-01 {i % 24:02}:00,"A, east",{i / 7:.2f},\n' for i in range(9000))
TABLE = f"Time,Tower,CWT,Remark\n{ROWS}"


def cut(content):
    grid = delimited.read_delimited("a.csv", content.encode())
    return [column.text.to_pylist() for column in grid.columns], grid.widths.tolist()


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("content", "quickly"),
    [
        (f"Report\n{TABLE}", True),
        (f'"Two\nlines"\n\na,b,c,d,e,f\n{TABLE}\nTotal,5\n\n', True),
        (f"{TABLE}End", True),
        (f'A 5" pipe\n{TABLE}', False),
        (f"Report\n{TABLE}1,2\n{ROWS}", False),
    ],
    ids=["title", "both", "footer", "stray quote", "short row"],
)
def test_titles_and_footers(monkeypatch, content, quickly, ending):
    assert bool(delimited._framed("a.csv", content.rstrip("\n").encode(), ",", 4)) == quickly
    found = cut(content.replace("\n", ending))
    monkeypatch.setattr(delimited, "_framed", lambda *_: None)
    assert found == cut(content)
