"""Reports read back as their readers would, with parsers that did not write them."""

import io
from html.parser import HTMLParser

import pandas as pd
from python_calamine import CalamineWorkbook


class Page(HTMLParser):
    """`text` is what shows, `tags` has each tag with its attributes, and `sections` the titles."""

    def __init__(self, content):
        super().__init__()
        self.tags, self.sections, self._words, self._inside = [], [], [], None
        self.feed(content.decode("utf-8"))
        self.text = " ".join(" ".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        self._inside = tag

    def handle_endtag(self, tag):
        self._inside = None

    def handle_data(self, data):
        if self._inside == "h2":
            self.sections.append(data)
        if self._inside not in ("script", "style"):
            self._words.append(data)


def sheets(content):
    """By name, each sheet's table, without the three lines above it."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    found = {name: book.get_sheet_by_name(name).to_python()[3:] for name in book.sheet_names}
    return {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in found.items()}
