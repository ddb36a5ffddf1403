"""The market assumptions of a Study."""

from alm_engine.section import Section


class Market(Section):
    pass
