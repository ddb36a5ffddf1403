"""The life projection in plain NumPy, from docs/life.md. Paths are the last axis.

Bonds sit on calendar years instead of rungs, and the PPB is released through cumulative sums.
"""

from types import SimpleNamespace

import numpy as np

TINY = 1e-6


def unpacked(records):
    """Lane records (group, ...) as plain arrays (..., path)."""
    fields = {name: np.moveaxis(records[name], 0, -2) for name in records.dtype.names}
    return SimpleNamespace(
        **{n: v.reshape(*v.shape[:-2], v.shape[-2] * v.shape[-1]).copy() for n, v in fields.items()}
    )


def columns(records):
    return SimpleNamespace(**{name: records[name][:, None] for name in records.dtype.names})


class Twin:
    def __init__(self, terms, position, paths):
        self.terms, self.start = terms, position.year
        self.rules = SimpleNamespace(**{n: terms.rules[n][0] for n in terms.rules.dtype.names})
        self.fund, _, reserve, self.points, self.annuities, classes, rungs, self.lines = (
            unpacked(part) for part in position.repeated(len(paths.prices)).state
        )
        self.ratios, self.moves, self.growth, self.widening = (unpacked(part) for part in paths)
        self.curve = position.curves["nominal"][0, :, 0], position.curves["real"][0, :, 0]
        self.reserve, self.target = reserve.amount, classes.target
        self.ladders, self.count = columns(terms.bonds), len(terms.bonds)
        self.cash, self.spreads = classes.market[-1], -np.log(classes.spread_factor[: self.count])
        self.reach = rungs.fixed.shape[1]
        room = ((0, 0), (0, paths.moves.shape[1]), (0, 0))
        self.fixed, self.floating, self.cost = (np.pad(a, room) for a in vars(rungs).values())
        self.kinds = terms.lines["asset_class"].astype(int)
        self.deflator = 1.0

    def prices(self, t):
        """(bond class, maturity, path) before spreads."""
        nominal, real = (
            ratio[t, : self.reach] * (curve[t : t + self.reach] / curve[t])[:, None]
            for ratio, curve in zip(vars(self.ratios).values(), self.curve, strict=True)
        )
        return np.where(self.ladders.indexed[..., None], real, nominal)

    def factors(self, t):
        """Of a fixed flow and of one year's floating interest, from one year ahead."""
        prices = self.prices(t)
        fading = np.exp(-self.spreads[:, None] * np.arange(1, self.reach)[:, None])
        return prices[:, 1:] * fading, -np.diff(prices, axis=1) * fading

    def holdings(self, t):
        """Market and book value by class, cash last."""
        fixed, floating = self.factors(t)
        ahead = slice(t + 1, t + self.reach)
        bonds = (self.fixed[:, ahead] * fixed + self.floating[:, ahead] * floating).sum(axis=1)
        member = self.kinds == np.arange(self.count, len(self.target) - 1)[:, None]
        book = member @ (self.lines.cost - self.lines.impairment)
        return (
            np.vstack([bonds, member @ self.lines.market, self.cash]),
            np.vstack([self.cost[:, t], book, self.cash]),
        )

    def rebalance(self, t):
        market, book = self.holdings(t)
        free = market * self.terms.classes["traded"][:, None]
        total, held = np.maximum(free.sum(axis=0), 0), np.maximum(free[:-1], 0)
        speed = np.where(held.sum(axis=0) > TINY, self.rules.rebalancing, 1.0)
        mix = held / np.maximum(held.sum(axis=0), TINY) * (1 - self.target[-1])
        trade = total * (speed * self.target[:-1] + (1 - speed) * mix) - held
        sold, bought = np.maximum(-trade, 0) / np.maximum(held, TINY), np.maximum(trade, 0)
        self.cash = self.cash + (sold * market[:-1] - bought).sum(axis=0)
        gains = sold * (market - book)[:-1]
        reserved = np.flatnonzero(self.ladders.floating == 0)
        self.fund.bond_gains += gains[reserved].sum(axis=0)
        self.fund.other_gains += np.delete(gains, reserved, axis=0).sum(axis=0)

        for ladder in (self.fixed, self.floating, self.cost):
            ladder *= 1 - sold[: self.count, None]
        for k, (fixed, floating) in enumerate(zip(*self.factors(t), strict=True)):
            term, floats = int(self.ladders.reinvestment[k, 0]), self.ladders.floating[k, 0]
            coupon = 1 - fixed[term - 1] - floats * floating[:term].sum(axis=0)
            self.fixed[k, t + 1 : t + term + 1] += coupon / fixed[:term].sum(axis=0) * bought[k]
            self.fixed[k, t + term] += bought[k]
            self.floating[k, t + 1 : t + term + 1] += floats * bought[k]
            self.cost[k, t : t + term] += bought[k]
        added = bought[self.kinds] * self.terms.lines["share_of_purchases"][:, None]
        for name, more in (("market", added), ("cost", added), ("impairment", 0)):
            setattr(self.lines, name, getattr(self.lines, name) * (1 - sold[self.kinds]) + more)

    def age_assets(self, t, rate, inflation, forward):
        """The income, all but the interest on cash."""
        before = self.cost[:, t].sum(axis=0)
        factor = 1 + self.terms.bonds["default_share"][:, None] * np.expm1(-self.spreads)
        factor *= 1 + inflation * self.ladders.indexed
        for ladder in (self.fixed, self.floating, self.cost):
            ladder *= factor[:, None]
        received = (self.fixed[:, t + 1] + rate * self.floating[:, t + 1]).sum(axis=0)
        self.spreads -= np.log(self.widening.amount[t])

        lines = self.lines
        lines.market = lines.market * self.growth.amount[t, self.kinds - self.count] * forward
        paid = lines.market * self.terms.lines["income_yield"][:, None]
        lines.market = lines.market - paid
        deep = lines.market < (1 - self.rules.impairment_threshold) * lines.cost
        impairment = (deep | (lines.impairment > 0)) * np.maximum(lines.cost - lines.market, 0)
        written_off = (impairment - lines.impairment).sum(axis=0)
        lines.impairment = impairment
        received = received + paid.sum(axis=0)
        self.cash = self.cash + received
        return received + self.cost[:, t + 1].sum(axis=0) - before - written_off

    def shocked(self, lapse, factor):
        return np.clip(lapse * factor, lapse - self.rules.largest_lapse_fall, 1)

    def units(self, t, fixed, now, rate, forward):
        r, p = self.rules, self.points
        lapse = self.shocked(now.lapse, fixed.unit_lapse_factor)
        withdrawn = self.shocked(r.unit_withdrawals, fixed.unit_lapse_factor)
        alive = (1 - now.unit_death) * (1 - lapse)
        stay = alive * (1 - withdrawn)
        surrender = (1 - now.unit_death) * (1 - (1 - lapse) * (1 - withdrawn))
        premium = fixed.unit_premium * now.pays_premium * p.unit_in_force
        net = premium * (1 - fixed.premium_loading)
        grown = (p.units + net) * self.moves.units[t] * forward
        fee = grown * fixed.unit_loading
        leaving = now.unit_death + r.floor_on_exit * (surrender + stay * now.matures)
        claims = now.covered * leaving * np.maximum(p.floor + net - grown + fee, 0)
        policies = fixed.unit_policies * p.unit_in_force * (1 + alive) / 2
        expenses = r.policy_expense * self.fund.prices * policies + r.provision_expense * grown
        costs = self.fund.expense_level * expenses + r.unit_commission * grown + claims
        kept = r.surrender_penalty * surrender * (grown - fee)
        margin = premium * (fixed.premium_loading - r.premium_commission) * (1 + rate)
        p.units, p.unit_in_force = (grown - fee) * stay, p.unit_in_force * alive
        p.floor = (p.floor + net) * stay
        if r.ratchet:
            p.floor = np.maximum(p.floor, p.units)
        outgo = (grown - fee) * (1 - stay) - kept + costs - margin - net * (1 + rate)
        return (x.sum(axis=0) for x in (margin + fee + kept - costs, outgo, claims))

    def year(self, t):
        r, f, p, a = self.rules, self.fund, self.points, self.annuities
        fixed, now = columns(self.terms.points), columns(self.terms.point_years[self.start + t])
        pension = columns(self.terms.annuity_years[self.start + t])
        nominal, (curve, real) = self.prices(t)[0], self.curve
        rate, forward = 1 / nominal[1] - 1, curve[t] / curve[t + 1]
        expected = (1 - nominal[10]) / nominal[1:11].sum(axis=0) - r.competitor_margin
        inflation = self.moves.inflation[t] * forward * real[t + 1] / real[t] - 1
        self.deflator = self.deflator * self.moves.deflator[t] / forward
        f.prices *= (1 + inflation) * (1 + r.excess_inflation)
        f.expense_level *= 1 + r.shock_inflation

        corridor = (r.most_extra_lapses, 0, 0, -r.most_lapses_avoided)
        dynamic = np.interp(p.credited - expected, (r.alpha, r.beta, r.gamma, r.delta), corridor)
        lapse = self.shocked(np.clip(now.lapse + dynamic, 0, 1), fixed.euro_lapse_factor)
        withdrawn = self.shocked(r.euro_withdrawals, fixed.euro_lapse_factor)
        alive, g = (1 - now.euro_death) * (1 - lapse), now.guaranteed_rate
        stay = alive * (1 - withdrawn)
        surrender = (1 - now.euro_death) * (1 - (1 - lapse) * (1 - withdrawn))
        premium = fixed.euro_premium * now.pays_premium * p.euro_in_force
        account, guaranteed = (
            x + premium * (1 - fixed.premium_loading) for x in (p.euro, p.guaranteed)
        )
        mean = account * (1 + stay) / 2
        policies = fixed.euro_policies * p.euro_in_force * (1 + alive) / 2
        opening, closing = a.level * pension.opening_provision, a.level * pension.closing_provision
        heads = policies.sum(axis=0) + pension.policies.sum()
        managed = mean.sum(axis=0) + (opening + closing).sum(axis=0) / 2
        costs = f.expense_level * (
            r.policy_expense * f.prices * heads + r.provision_expense * managed
        )
        costs = costs + r.euro_commission * mean.sum(axis=0)
        benefit = (1 - stay) * (1 + g / 2) - r.surrender_penalty * surrender
        paid, guaranteed_paid = (
            (x * benefit).sum(axis=0) + (level * pension.paid).sum(axis=0) + costs
            for x, level in ((account, a.level), (guaranteed, a.guaranteed_level))
        )
        rise = np.maximum((1 + r.indexation * inflation) / (1 + pension.technical_rate), 1)
        interest = (mean * (g + fixed.euro_loading)).sum(axis=0)
        interest = interest + (a.level * pension.interest + closing * (rise - 1)).sum(axis=0)
        premiums = (1 - r.premium_commission) * premium.sum(axis=0)
        # What the provisions release, less what is paid out.
        kept = (account * stay * (1 + g)).sum(axis=0) + (closing * rise).sum(axis=0)
        technical = p.euro.sum(axis=0) + opening.sum(axis=0) + premiums + interest - paid - kept
        staying, p.euro_in_force = account * stay, p.euro_in_force * alive
        accounts = staying.sum(axis=0) + (closing * rise).sum(axis=0)
        provisions = (account.sum(axis=0) + opening.sum(axis=0) + accounts) / 2
        unit_profit, unit_outgo, claims = self.units(t, fixed, now, rate, forward)

        self.cash = self.cash + premiums
        opening_book = self.holdings(t)[1].sum(axis=0)
        self.rebalance(t)
        closing_cash = self.cash * (1 + rate) - paid * np.sqrt(1 + rate)
        income, self.cash = closing_cash - self.cash + paid, closing_cash
        income = income + self.age_assets(t, rate, inflation, forward)
        moved = np.clip(f.bond_gains * (1 - r.tax_rate), -f.capitalisation_reserve, None)
        reserved = moved / (1 - r.tax_rate)
        income = income + f.other_gains + f.bond_gains - reserved
        f.capitalisation_reserve += moved
        f.bond_gains, f.other_gains = 0 * moved, 0 * moved

        market, book = self.holdings(t + 1)
        base = np.maximum((opening_book + book.sum(axis=0)) / 2, TINY)
        ppb = self.reserve.sum(axis=0)
        own = np.maximum(opening_book - account.sum(axis=0) - opening.sum(axis=0) - ppb, 0)
        shared = (provisions + ppb) / np.maximum(provisions + ppb + own, TINY)
        others, free = slice(self.count, -1), self.terms.classes["traded"]
        gain, cost = free[others] @ (market - book)[others], free[others] @ book[others]
        chosen = gain * np.where(gain >= r.high_band * cost, r.high_realised, r.low_realised)
        limits = ((f.book_yield + side * r.yield_corridor) * base - income for side in (-1, 1))
        chosen = np.clip(chosen, *limits) * (gain >= r.low_band * cost)
        needed = interest / np.maximum(shared, TINY) - income
        realised = np.clip(np.maximum(chosen, needed), 0, np.maximum(gain, 0))
        by_line = np.maximum(self.lines.market - self.lines.cost, 0) * free[self.kinds, None]
        self.lines.cost = self.lines.cost + by_line * realised / np.maximum(
            by_line.sum(axis=0), TINY
        )
        f.book_yield = (income + realised) / base
        loss = np.maximum(realised - (market - book)[others].sum(axis=0), 0)
        pre = np.where(f.liquidity_provision > loss * 2 / 3, loss, f.liquidity_provision + loss / 3)
        financial, f.liquidity_provision = income + realised - pre + f.liquidity_provision, pre

        earned = shared * financial
        net_rate = r.profit_share * earned / np.maximum(provisions, TINY) - fixed.euro_loading
        owed = (staying * np.maximum(net_rate - g, 0)).sum(axis=0)
        on_income = owed
        if r.legal_share:
            on_income = np.maximum(owed, np.maximum(0.85 * earned - f.legal_deficit, 0) - interest)
            legal = 0.85 * earned + np.minimum(technical, 0.9 * technical) - f.legal_deficit
            f.legal_deficit = np.maximum(-legal, 0)
            owed = np.maximum(owed, np.maximum(legal, 0) - interest)
        lacking = np.maximum(r.smoothing * p.credited + (1 - r.smoothing) * expected - g, 0)
        wanted = (staying * lacking).sum(axis=0)
        queue = np.cumsum(np.vstack([self.reserve, owed]), axis=0)
        least = np.maximum(queue[0], queue[-1] - r.reserve_ceiling * accounts)
        released = np.clip(wanted, least, queue[-1])
        self.reserve = np.diff(np.maximum(queue - released, 0), axis=0)
        reached = np.minimum(released, wanted) / np.maximum(wanted, TINY)
        bonus = np.minimum(np.maximum(released - wanted, 0) / np.maximum(accounts, TINY), 1)
        p.credited = g + reached * lacking + bonus
        a.level, a.guaranteed_level = a.level * rise * (1 + bonus), a.guaranteed_level * rise

        euro, guaranteed = staying * (1 + p.credited), guaranteed * stay * (1 + g)
        units, go_on = p.units, 1 - now.matures
        to_units, to_euro = r.switches_to_units * euro, r.switches_to_euro * units
        p.euro, p.units = go_on * (euro - to_units + to_euro), go_on * (units - to_euro + to_units)
        p.guaranteed = go_on * (guaranteed * (1 - r.switches_to_units) + to_euro)
        p.floor = go_on * (p.floor * (1 - r.switches_to_euro) + to_units)
        p.euro_in_force, p.unit_in_force = go_on * p.euro_in_force, go_on * p.unit_in_force
        at_end = (euro - p.euro).sum(axis=0) + released - reached * wanted - bonus * accounts

        result = financial + reserved + technical - interest - owed + unit_profit
        tax = np.maximum(r.tax_rate * result - f.tax_credit, 0)
        f.tax_credit = f.tax_credit + tax - r.tax_rate * result
        net = result - tax - moved
        f.equity += r.retained * net
        euro_profit = (1 - r.retained) * net + tax - unit_profit
        self.cash = self.cash - at_end - euro_profit
        market, book = self.holdings(t + 1)
        half, received = np.sqrt(1 + rate), premiums * (1 + rate)
        guaranteed_at_end = (guaranteed - p.guaranteed).sum(axis=0)
        return {
            "deflator": self.deflator,
            "euro_outgo": paid * half + at_end - received,
            "guaranteed_outgo": guaranteed_paid * half + guaranteed_at_end - received,
            "unit_outgo": unit_outgo + (units - p.units).sum(axis=0),
            "floor_claims": claims,
            "euro_profit": euro_profit,
            "unit_profit": unit_profit,
            "tax": tax,
            "net_result": net,
            "book_yield": f.book_yield,
            "profit_share": owed,
            "financial_margin": earned - interest - on_income,
            "profit_reserve": self.reserve.sum(axis=0),
            "savings": p.euro.sum(axis=0),
            "units": p.units.sum(axis=0),
            "market_value": market.sum(axis=0),
            "book_value": book.sum(axis=0),
        }


def project(terms, position, paths):
    """{name: (year, path)} for a position of one group on every group of paths."""
    twin = Twin(terms, position, paths)
    years = [twin.year(t) for t in range(paths.moves.shape[1])]
    return {name: np.array([year[name] for year in years]) for name in years[0]}
