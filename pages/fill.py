"""Fill: the Merkel number, a fill's characteristic, and what another fill would give."""

from pages.ui import fill_library, fill_point, fill_rating, fill_tests
from pages.ui.widgets import page_header, show_tabs

page_header("Fill")
show_tabs(
    {
        "Test point": fill_point.show_point,
        "Characteristic": fill_tests.show_characteristic,
        "Library": fill_library.show_library,
        "Demand curves": fill_rating.show_demand,
        "Over the year": fill_rating.show_year,
    },
)
