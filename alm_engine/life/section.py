"""The life business of a Study."""

from alm_engine.section import Section


class Life(Section):
    pass
