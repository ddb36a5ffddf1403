"""The business plan of a Study."""

from alm_engine.section import Section


class Plan(Section):
    pass
