"""Dry section: a bundle of tubes, and what a tower would save with such bundles."""

from pages.ui import dry_section_bundle, dry_section_hybrid
from pages.ui.widgets import page_header, show_tabs

page_header("Dry section")
show_tabs(
    {"One bundle": dry_section_bundle.show_bundle, "Over the year": dry_section_hybrid.show_hybrid},
)
