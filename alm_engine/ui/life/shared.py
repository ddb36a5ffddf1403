"""What the tabs of the Life savings page share."""

from typing import Any, TypeAlias

from alm_engine.life.basis import FUND_LABELS
from alm_engine.ui import kit as ui

# The top of the sidebar, where a tab puts the inputs that only it reads.
Sidebar: TypeAlias = Any


def chosen_holder(sidebar: Sidebar) -> str:
    with sidebar:
        labels = {name: FUND_LABELS[name] for name in ("total", "euro", "unit_linked")}
        return str(ui.choice("Show", labels, key="fund"))
