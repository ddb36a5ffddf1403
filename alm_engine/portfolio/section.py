"""The asset-only allocation problem of a Study."""

from alm_engine.section import Section


class Portfolio(Section):
    pass
