"""A plant's report, from its stored readings and choices."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from datetime import date

from ctcore.display import Display
from ctcore.plant.scenarios import Scenario
from ctcore.report import front, modelling, money, trend
from ctcore.report.document import Block, Report, Section, Text, or_why_not
from ctcore.report.page import html_bytes
from ctcore.report.subject import Subject
from ctcore.report.workbook import workbook_bytes
from ctcore.results import InputError
from ctcore.store.snapshot import Plant
from ctcore.words import day

REPORT_FORMATS = {
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@dataclass(frozen=True)
class _Chapter:
    blocks: Callable[[Subject], Iterator[Block]]
    needs_readings: bool = True


_CHAPTERS = {
    "Summary": _Chapter(front.summary_blocks),
    "Data": _Chapter(front.data_blocks),
    "Models": _Chapter(modelling.model_blocks),
    "Diagnostics": _Chapter(modelling.diagnostic_blocks),
    "Comparison": _Chapter(modelling.comparison_blocks),
    "Trend": _Chapter(trend.trend_blocks),
    "Payback": _Chapter(money.payback_blocks, needs_readings=False),
    "Assumptions": _Chapter(money.assumption_blocks, needs_readings=False),
}


def report_bytes(
    plant: Plant,
    ending: str,
    display: Display | None = None,
    *,
    sections: Collection[str] | None = None,
) -> bytes:
    """The file's content; `ending` is one of `REPORT_FORMATS`."""
    if ending not in REPORT_FORMATS:
        raise InputError(f"A report's file must end in .{' or .'.join(REPORT_FORMATS)}.")
    report = build_report(plant, display, sections=sections)
    return html_bytes(report) if ending == "html" else workbook_bytes(report)


def section_titles(plant: Plant) -> list[str]:
    """The sections that this plant's report can have, in order."""
    if not plant.towers and not plant.all(Scenario):
        raise InputError(f"{plant.name} has no readings yet, so there is nothing to report.")
    return [title for title, part in _CHAPTERS.items() if plant.towers or not part.needs_readings]


def build_report(
    plant: Plant, display: Display | None = None, *, sections: Collection[str] | None = None
) -> Report:
    """All sections unless some are named, in the plant's own units unless `display` is given."""
    subject = Subject(plant, display or plant.get(Display) or Display())
    titles = [title for title in section_titles(plant) if sections is None or title in sections]
    return Report(
        plant=plant.name,
        subtitle=f"Written on {day(date.today())}, in {subject.display.units} units.",
        simulated=plant.simulated,
        display=subject.display,
        sections=tuple(_section(title, subject) for title in titles),
    )


def _section(title: str, subject: Subject) -> Section:
    blocks = or_why_not(_CHAPTERS[title].blocks(subject))
    return Section(title, tuple(b for b in blocks if not isinstance(b, Text) or b.words))
