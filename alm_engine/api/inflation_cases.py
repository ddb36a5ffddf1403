"""The four cases of Aboud and Chaussenery (§3.2 to §3.6), applied to any company."""

from alm_engine.study.document import Study

BETA, CORRELATION, COST_OF_CAPITAL = 0.5, 0.7, 0.06


def inflation_cases(study: Study) -> dict[str, Study]:
    """Each case adds one thing to the case before, on every line."""

    def case(beta: float, correlation: float, cost_of_capital: float) -> Study:
        changes = {"fund.cost_of_capital": cost_of_capital}
        for line in range(len(study.liabilities.lines)):
            changes[f"liabilities.lines.{line}.inflation.beta"] = beta
            changes[f"liabilities.lines.{line}.inflation.correlation"] = correlation
        return study.with_values(changes)

    return {
        "No link to CPI": case(0.0, 1.0, 0.0),
        "Claims inflation": case(BETA, 1.0, 0.0),
        "With basis risk": case(BETA, CORRELATION, 0.0),
        "With Solvency II cost": case(BETA, CORRELATION, COST_OF_CAPITAL),
    }
