"""Says so when a study describes only one of its two companies and the page shows the other."""

from alm_engine.study.file import example
from alm_engine.ui.text import note
from alm_engine.ui.workspace import study


def mention_demo_company(life: bool = False) -> None:
    """Or an example about a pension fund would seem to write motor insurance."""
    ours, demo = study(), example("demo")
    own_life, own_lines = ours.life != demo.life, ours.liabilities != demo.liabilities
    borrowed = own_lines and not own_life if life else own_life and not own_lines
    if ours.name == demo.name or not borrowed:
        return
    shown, own = ("life", "non-life") if life else ("non-life", "life")
    note(
        f":orange[:material/info: This study is about {own} business. This page shows the demo's "
        f"illustrative {shown} company.]"
    )
