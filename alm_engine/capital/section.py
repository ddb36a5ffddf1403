"""The capital allocation choices of a Study."""

from alm_engine.section import Section


class Capital(Section):
    pass
