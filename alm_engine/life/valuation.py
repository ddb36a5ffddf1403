"""Risk-neutral values of a position, path by path."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.lanes import WIDTH
from alm_engine.life.projection.layout import VALUES, Paths, Terms
from alm_engine.life.projection.position import Position, numbers

# The axis `value` of every array of present values.
FIELDS = VALUES.names or ()
EURO, GUARANTEED, UNITS = map(FIELDS.index, ("euro_outgo", "guaranteed_outgo", "unit_outgo"))
EURO_PROFIT, UNIT_PROFIT, TAX = map(FIELDS.index, ("euro_profit", "unit_profit", "tax"))
# With fewer paths a regression would fit their noise.
_FEWEST_TO_REGRESS = 64
_BYTES_AT_A_TIME = 2**22


class Case(NamedTuple):
    """One balance sheet to value. Amounts are (group, lane)."""

    terms: Terms
    position: Position  # without the assets behind equity
    surplus: Floats  # the market value of those
    assets: Floats  # (fund, group, lane) behind the policies

    @classmethod
    def of(cls, position: Position, terms: Terms) -> "Case":
        carved, surplus = position.valued(terms).without_own_funds()
        return cls(terms, carved, surplus, np.stack([carved.market_value, carved.units]))

    def run(self, paths: Paths, group_of_paths: Ints) -> Position:
        """To the horizon and wound up, once for each row of `group_of_paths` (repeat, group),
        which says what group of paths each group of the position follows."""
        end = self.position.repeated(len(group_of_paths))
        end.run(self.terms, paths, group_of_paths.ravel(), len(self.terms.point_years) - end.year)
        wind_up(end, self.terms)
        return end

    def values(self, paths: Paths, group_of_paths: Ints | None = None) -> Floats:
        """(value, repeat, group, lane) By default every group follows every group of paths."""
        if group_of_paths is None:
            group_of_paths = np.arange(len(paths.prices))[:, None].repeat(self.position.groups, 1)
        rows = max(_BYTES_AT_A_TIME // sum(part.nbytes for part in self.position.state), 1)
        batches = np.split(group_of_paths, range(rows, len(group_of_paths), rows))
        values = np.concatenate([numbers(self.run(paths, each).state.values) for each in batches])
        return np.moveaxis(values.reshape(-1, self.position.groups, len(FIELDS), WIDTH), 2, 0)

    def worth(self, values: Floats, shares: Floats) -> Floats:
        """(3, ...) assets less the `controlled` best estimate: of the euro fund, of the units, and
        of the euro fund counting guaranteed benefits only."""
        values = controlled(values, self.assets, shares)
        euro, units = self.assets[0] + self.surplus, self.assets[1]
        return np.stack([euro - values[EURO], units - values[UNITS], euro - values[GUARANTEED]])

    def first_path(self) -> "Case":
        """With the amounts of one path, where all start alike."""
        return self._replace(surplus=self.surplus[0, 0], assets=self.assets[:, 0, 0])


def wind_up(end: Position, terms: Terms) -> None:
    """At the horizon policyholders take the annuity provisions, the PPB and their share of the
    unrealised gains. Shareholders take, or make good, the rest."""
    state, rules = end.state, terms.rules[0]
    fund, values = state.fund, state.values
    provisions = terms.annuity_years["closing_provision"][-1]
    assets, deflator = end.market_value, values["deflator"]
    gains = np.maximum(assets - end.book_value, 0.0)
    owed = provisions @ state.annuities["level"] + state.reserve["amount"].sum(axis=1)
    owed += max(rules["profit_share"], rules["legal_share"]) * fund["shared"] * gains
    taxable = assets - owed - fund["capitalisation_reserve"]
    values["euro_outgo"] += deflator * owed
    values["guaranteed_outgo"] += deflator * (provisions @ state.annuities["guaranteed_level"])
    values["euro_profit"] += deflator * (assets - owed)
    values["tax"] += deflator * np.maximum(rules["tax_rate"] * taxable - fund["tax_credit"], 0.0)


def leakage(values: Floats, assets: Floats) -> Floats:
    """(fund, ...) all that is paid out, less the opening assets: nil on average if none leaks."""
    euro, units = values[EURO] + values[EURO_PROFIT], values[UNITS] + values[UNIT_PROFIT]
    return np.stack([euro - assets[0], units - assets[1]])


def leakage_shares(values: Floats, assets: Floats) -> Floats:
    """(value, fund): how each present value moves with each fund's leakage, from (value, path).

    Removing those shares of the leakage is a control variate: it cuts the Monte Carlo error and
    makes the best estimate and the profits add up to the assets.
    """
    shares = np.zeros((len(FIELDS), 2))
    shares[[EURO, GUARANTEED], 0] = shares[UNITS, 1] = 1.0
    if values.shape[1] < _FEWEST_TO_REGRESS:
        return shares
    leaks = leakage(values, assets)
    leaks -= leaks.mean(axis=1, keepdims=True)
    rest = values - values.mean(axis=1, keepdims=True) - shares @ leaks
    # Leaves the shares as they are where a fund's leakage is mere rounding.
    spread = leaks @ leaks.T
    ridge = values.shape[1] * (1e-9 * np.abs(assets).sum() + 1e-6) ** 2 + 1e-12 * spread.diagonal()
    return shares + np.linalg.solve(spread + np.diag(ridge), leaks @ rest.T).T


def controlled(values: Floats, assets: Floats, shares: Floats) -> Floats:
    return values - np.einsum("vf,f...->v...", shares, leakage(values, assets))
