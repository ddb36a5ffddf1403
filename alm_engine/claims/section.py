"""The non-life liabilities of a Study."""

from alm_engine.section import Section


class Liabilities(Section):
    pass
