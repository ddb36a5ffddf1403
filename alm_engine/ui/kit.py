"""Everything a page is built from: `from alm_engine.ui import kit as ui`."""

# ruff: noqa: F401
from alm_engine.ui.chart import chart
from alm_engine.ui.choices import choice, number, switch, tabs
from alm_engine.ui.class_editor import asset_classes
from alm_engine.ui.comparing import baseline
from alm_engine.ui.edits import apply_button
from alm_engine.ui.grids import grid
from alm_engine.ui.inputs import field, fields, inputs, section, slider
from alm_engine.ui.progress import previewing, progressive
from alm_engine.ui.render import Shown, begin, show
from alm_engine.ui.tables import download, show_table
from alm_engine.ui.text import answer, guard, heading, note, refuse, text, warn
from alm_engine.ui.workspace import apply, set_view, study, view
