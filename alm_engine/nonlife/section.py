"""The management rules of the fund."""

from alm_engine.section import Section


class Fund(Section):
    pass


class FrontierSearch(Section):
    pass
