"""The fund projection in plain NumPy, written from docs/frontier.md.

One allocation at a time, vectorised over scenarios. Scenarios are the last axis throughout.
"""

from collections import defaultdict

import numpy as np


def scenarios_last(inputs):
    """The kernel's inputs, with each array that starts with a scenario axis ending with it."""

    def moved(group, *names):
        arrays = {n: np.moveaxis(getattr(group, n), 0, -1).copy() for n in names or group._fields}
        return group._replace(**arrays)

    by_path = ("price", "purchase_yield", "indexation", "redemption")
    return moved(inputs, "cash_growth")._replace(
        bonds=moved(inputs.bonds, *by_path),
        linkers=moved(inputs.linkers, *by_path),
        funds=moved(inputs.funds, "growth", "income"),
        caps=moved(inputs.caps),
        business=moved(inputs.business),
    )


def ratio(part, whole):
    return np.divide(part, whole, out=np.zeros(np.broadcast(part, whole).shape), where=whole > 0)


class Bonds:
    def __init__(self, market, count):
        self.market = market
        self.face, self.book, self.book_yield = (
            np.repeat(opening[:, None], count, axis=1)
            for opening in (market.opening_face, market.opening_book, market.opening_yield)
        )
        self.move_to(0)

    def move_to(self, date):
        first, stop = self.market.first[date], self.market.strata[date, -1]
        self.date, self.live = date, slice(first, stop)
        self.price = self.market.price[date, : stop - first]
        self.market_yield = self.market.purchase_yield[date, : stop - first]
        self.values = self.face[self.live] * self.price

    def age(self):
        matured = slice(self.market.first[self.date], self.market.first[self.date + 1])
        indexation = self.market.indexation[self.date]
        redeemed = (self.face[matured] * self.market.redemption[matured]).sum(axis=0)
        self.move_to(self.date + 1)
        accrued = self.book[self.live] * ((1 + self.book_yield[self.live]) * indexation - 1)
        self.book[self.live] += accrued
        return redeemed, redeemed - self.book[matured].sum(axis=0) + accrued.sum(axis=0)

    def trade(self, amount, pro_rata):
        values, book = self.values, self.book[self.live]
        wanted = self.market.profile[self.date, : len(values), None] * amount
        missing = np.maximum(wanted - values, 0)
        sold, bought = np.zeros_like(values), np.zeros_like(values)
        # Highest book value per euro first, which is the lowest gain; the shortest among equals.
        rank = ratio(book, values) - 1e-9 * np.arange(len(values))[:, None]
        edges = np.unique(self.market.strata[self.date]) - self.live.start
        for band in map(slice, edges[:-1], edges[1:]):
            held = values[band].sum(axis=0)
            excess = held - wanted[band].sum(axis=0)
            bought[band] = missing[band] * ratio(np.maximum(-excess, 0), missing[band].sum(axis=0))
            if pro_rata:
                sold[band] = values[band] * ratio(np.maximum(excess, 0), held)
            else:
                ahead = np.einsum("ijs,js->is", rank[None, band] > rank[band, None], values[band])
                sold[band] = np.minimum(np.maximum(excess - ahead, 0), values[band])
        share = ratio(sold, values)
        gain = (sold - share * book).sum(axis=0)
        self.face[self.live] = self.face[self.live] * (1 - share) + bought / self.price
        self.rebook(book * (1 - share), bought)
        self.values = values - sold + bought
        return (sold - bought).sum(axis=0), gain

    def rebook(self, kept, new):
        earned = kept * self.book_yield[self.live] + new * self.market_yield
        self.book[self.live] = kept + new
        self.book_yield[self.live] = ratio(earned, kept + new)

    def realise(self, share):
        if share.any():
            self.rebook(self.book[self.live] * (1 - share), self.values * share)

    @property
    def value(self):
        return self.values.sum(axis=0)

    @property
    def book_value(self):
        return self.book[self.live].sum(axis=0)


class Ledger:
    def __init__(self, rules, opening, count):
        self.rules = rules
        self.equity = np.full(count, opening.opening_equity)
        self.reserve = np.full(count, opening.opening_reserve)
        self.provision, self.credit, self.tax = np.zeros((3, count))

    def earn(self, result, bond_gains=0.0):
        due = self.rules.tax_rate * result
        tax = np.maximum(due - self.credit, 0)
        self.credit = np.maximum(self.credit - due, 0)
        reserve = self.reserve
        if self.rules.use_reserve:
            reserve = np.maximum(reserve + bond_gains * (1 - self.rules.tax_rate), 0)
        self.equity = self.equity + result - tax - (reserve - self.reserve)
        self.reserve, self.tax = reserve, self.tax + tax
        return result - tax

    def gain_needed(self, net):
        untaxed = self.rules.tax_rate * net <= self.credit
        return np.where(untaxed, net, (net - self.credit) / (1 - self.rules.tax_rate))

    def close(self, result, bond_gains, net_gain, fund_gain, on_bonds, on_funds, margin):
        """Return injection, dividend, and the shares of bond and fund gains realised."""
        rules, self.tax, opening_equity = self.rules, 0.0, self.equity
        loss = np.maximum(-fund_gain, 0)
        provision = np.minimum(loss, self.provision + loss / 3)
        self.earn(result - provision + self.provision, bond_gains)
        self.provision = provision
        if not rules.by_margin:
            return np.zeros((4, len(provision)))
        profit = np.maximum(self.equity - opening_equity, 0)
        k = self.equity + self.reserve
        retained = np.where(k < margin, profit, np.maximum(margin - (k - profit), 0))

        shortfall = np.maximum(margin - k, 0)
        gain = np.minimum(self.gain_needed(shortfall), np.clip(net_gain, 0, on_bonds + on_funds))
        share = ratio(gain, on_bonds + on_funds)
        injection = np.maximum(shortfall - self.earn(gain, share * on_bonds), 0)
        cover = self.equity + self.reserve + injection + provision + net_gain - gain
        injection = injection + np.where(cover < rules.inject_below * margin, margin - cover, 0)
        self.equity = self.equity + injection
        k = self.equity + self.reserve
        cover = k + provision + net_gain - gain

        high, top = rules.pay_above * margin, rules.pay_all_above * margin
        usual = np.minimum(profit - retained, np.maximum(np.minimum(cover, k) - high, 0))
        ample = np.minimum(np.maximum(profit - retained, cover - top), cover - high)
        wanted = np.select([cover > top, cover > high], [ample, usual], 0.0)
        wanted = np.clip(wanted, 0, np.maximum(self.equity, 0))
        from_equity = np.minimum(wanted, np.maximum(k - margin, 0))
        left = (1 - share) * (on_funds + (0 if rules.use_reserve else on_bonds))
        further = np.minimum(left, self.gain_needed(wanted - from_equity))
        dividend = from_equity + self.earn(further)
        self.equity = self.equity - dividend
        fund_share = 1 - (1 - share) * (1 - ratio(further, left))
        return injection, dividend, share if rules.use_reserve else fund_share, fund_share


def project(paths, weights, assess=None):
    """`paths` is from `scenarios_last` and `weights` is (year, class).

    `assess(year, bonds, linkers, fund values, market value, ledger)` gives the SCR, the MCR and the
    own funds eligible for each. Returns shareholder value, the default flag and the accounts,
    (year, scenario) by item.
    """
    rules, policy, caps, business = paths.rules, paths.year_end, paths.caps, paths.business
    steps, count = paths.cash_growth.shape
    ladders = Bonds(paths.bonds, count), Bonds(paths.linkers, count)
    fund_value, fund_book = (
        np.repeat(opening[:, None], count, axis=1)
        for opening in (paths.funds.opening_value, paths.funds.opening_book)
    )
    traded = np.arange(len(fund_value))[:, None] < paths.funds.traded
    ledger, accounts = Ledger(policy, rules, count), defaultdict(list)
    cash, discount, value = np.full(count, rules.opening_cash), np.ones(count), np.zeros(count)
    cap_value = bond_gains = fund_gains = 0.0

    def assets():
        return cash + ladders[0].value + ladders[1].value + fund_value.sum(axis=0) + cap_value

    def trade(date):
        nonlocal cash, cap_value, fund_value, fund_book, bond_gains, fund_gains
        target = weights[min(date // 2, len(weights) - 1)]
        cash, cap_value = cash - caps.premium[date], cap_value + caps.premium[date]
        investable = np.maximum(assets() - cap_value - (fund_value * ~traded).sum(axis=0), 0)
        for ladder, weight in zip(ladders, target, strict=False):
            raised, gain = ladder.trade(weight * investable, rules.sell_pro_rata)
            cash, bond_gains = cash + raised, bond_gains + gain
        change = (target[2:, None] * investable - fund_value) * traded
        gain = ratio(np.maximum(-change, 0), fund_value) * (fund_value - fund_book)
        fund_value, fund_book = fund_value + change, fund_book + change + gain
        cash, fund_gains = cash - change.sum(axis=0), fund_gains + gain.sum(axis=0)

    def solvency(year):
        return assess(year, *ladders, fund_value, assets(), ledger) if assess else (0.0,)

    trade(0)
    capital = solvency(0)
    for year in range(steps // 2):
        income, scr, opening_equity = 0.0, capital[0], ledger.equity
        for date in (2 * year, 2 * year + 1):
            before = assets()
            received = cash * (paths.cash_growth[date] - 1) + caps.payoff[date]
            received = received + (fund_value * paths.funds.income[date]).sum(axis=0)
            fund_value = fund_value * paths.funds.growth[date]
            cash, income = cash + received, income + received - caps.amortisation[date]
            for ladder in ladders:
                redeemed, accrued = ladder.age()
                cash, income = cash + redeemed, income + accrued
            growth, cap_value = paths.cash_growth[date], caps.closing_value[date]
            if rules.discount_at_fund_return:
                after = assets()
                growth = np.where(np.minimum(before, after) > 0.01, ratio(after, before), growth)
            discount = discount / growth
            if date == 2 * year:
                cash = cash + business.cash_flow[year + 1]
                trade(date + 1)

        provisions = business.provisions[year + 1]
        technical = business.cash_flow[year + 1] + business.provisions[year] - provisions
        taken = paths.funds.harvest_share[:, None] * np.maximum(
            fund_value - (1 + policy.gain_threshold) * fund_book, 0
        )
        fund_book = fund_book + taken
        on_funds = fund_value - fund_book
        on_ladders = np.array([ladder.value - ladder.book_value for ladder in ladders])
        on_caps = caps.closing_value[date] - caps.closing_book[date]
        injection, dividend, bond_share, fund_share = ledger.close(
            income + bond_gains + fund_gains + taken.sum(axis=0) + technical,
            bond_gains,
            on_ladders.sum(axis=0) + on_funds.sum(axis=0) + on_caps,
            on_funds.sum(axis=0),
            np.maximum(on_ladders, 0).sum(axis=0),
            np.maximum(on_funds * traded, 0).sum(axis=0),
            business.target_margin[year + 1],
        )
        fund_book = fund_book + fund_share * np.maximum(on_funds * traded, 0)
        for ladder, gain in zip(ladders, on_ladders, strict=True):
            ladder.realise(bond_share * (gain > 0))
        cash = cash + injection - dividend - ledger.tax
        book = ladders[0].book_value + ladders[1].book_value + fund_book.sum(axis=0)
        book = book + cash + caps.closing_book[date]

        bond_gains = fund_gains = 0.0
        trade(date + 1)
        capital = solvency(year + 1)
        if not policy.by_margin:
            next_scr, mcr, for_scr, for_mcr, distributable = capital
            room = np.minimum(for_scr - policy.target_coverage * next_scr, for_mcr - mcr)
            limits = policy.payout * (ledger.equity - opening_equity), ledger.equity
            dividend = np.min([*limits, distributable * room], axis=0).clip(0)
            injection = (mcr - for_mcr).clip(0)
            cash, book, ledger.equity = (
                amount + injection - dividend for amount in (cash, book, ledger.equity)
            )
        value = value + discount * (dividend - injection - rules.cost_of_capital * scr)
        for item, amount in {
            "investment_income": income,
            "tax": ledger.tax,
            "dividend": dividend,
            "injection": injection,
            "book_value": book,
            "unrealised_gain": assets() - book,
            "liquidity_provision": ledger.provision,
            "capitalisation_reserve": ledger.reserve,
            "equity": ledger.equity,
            "tax_credit": ledger.credit,
            "scr": scr + np.zeros(count),
        }.items():
            accounts[item].append(amount)

    market = assets()
    owed = rules.final_tax_rate * (market - book + ledger.provision) - ledger.credit
    value = value + discount * np.maximum(market - provisions - np.maximum(owed, 0), 0)
    defaulted = (np.array(accounts["injection"][:3]) > 0.01).all(axis=0)
    return value, defaulted, {item: np.array(rows) for item, rows in accounts.items()}
