"""The Solvency II choices of a Study."""

from alm_engine.section import Section


class Solvency(Section):
    pass
