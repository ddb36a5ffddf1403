"""Everything a page is built from: `from alm_engine.ui import kit as ui`."""

from alm_engine.ui.chart import chart
from alm_engine.ui.choices import choice, number, switch, tabs
from alm_engine.ui.class_editor import asset_classes
from alm_engine.ui.comparing import baseline
from alm_engine.ui.edits import apply_button
from alm_engine.ui.grids import grid
from alm_engine.ui.headlines import headlines
from alm_engine.ui.inputs import field, fields, inputs, section, slider
from alm_engine.ui.progress import previewing, progressive
from alm_engine.ui.render import Shown, show
from alm_engine.ui.tables import download, show_table, table
from alm_engine.ui.text import answer, guard, heading, note, refuse, text, warn
from alm_engine.ui.workspace import apply, set_view, study, view
from alm_engine.views.view import Headline

__all__ = [
    "Headline",
    "Shown",
    "answer",
    "apply",
    "apply_button",
    "asset_classes",
    "baseline",
    "chart",
    "choice",
    "download",
    "field",
    "fields",
    "grid",
    "guard",
    "heading",
    "headlines",
    "inputs",
    "note",
    "number",
    "previewing",
    "progressive",
    "refuse",
    "section",
    "set_view",
    "show",
    "show_table",
    "slider",
    "study",
    "switch",
    "table",
    "tabs",
    "text",
    "view",
    "warn",
]
