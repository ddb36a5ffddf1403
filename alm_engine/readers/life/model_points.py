"""Savings and annuity model points."""

import re

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.life.contracts import MAX_YEARS, AnnuityPoint, SavingsPoint
from alm_engine.life.section import MAX_POINTS
from alm_engine.readers.life.columns import SEXES, Rows, sex_of
from alm_engine.readers.table.record import simplified
from alm_engine.readers.table.table import Column, FileTable

NAME = Column("name", "Name", "nom, libellé, model point, point_id, policy_id, num_mp, id")
AGE = Column("age", "Age", "âge atteint, attained age")
SEX = Column("sex", "Sex", "sexe, gender, num_tab_mort, table")
POLICIES = Column(
    "policies", "Policies", "nb_contr, policy_count, nombre de contrats, contrats, count, nombre"
)
EURO = Column(
    "euro",
    "Euro account",
    "pm euro, pm, encours euro, encours, provision mathématique, account value",
)
UNITS = Column("unit_linked", "Unit-linked account", "pm uc, encours uc, uc")
SENIORITY = Column("seniority", "Seniority", "anc, ancienneté")
GUARANTEE = Column("guaranteed_rate", "Guaranteed rate", "tmg, taux garanti, taux minimum garanti")
GUARANTEE_TERM = Column("guarantee_years", "Guarantee term", "terme_tmg")
TECHNICAL_RATE = Column("technical_rate", "Technical rate", "tx_tech, taux technique")
LAST_RATE = Column("last_rate", "Last rate credited", "tx_revalo_prec, taux servi")
EURO_LOADING = Column("euro_loading", "Euro loading", "chgt_enc, chargement sur encours")
UNIT_LOADING = Column("unit_loading", "Unit loading", "chargement uc")
FLOOR = Column("floor", "Floor", "plancher")
PREMIUM = Column("premium", "Premium", "prime, prime annuelle, cotisation")
PREMIUM_TERM = Column("premium_years", "Premium term", "durée des primes")
PREMIUM_UNITS = Column("premium_unit_share", "Units in premium", "part uc")
PREMIUM_LOADING = Column("premium_loading", "Premium loading", "chgt_prime, chargement sur primes")
TERM = Column("term", "Term", "terme, durée résiduelle")
ANNUITY = Column("annuity", "Annuity", "rente, arrérages, pension, rente annuelle")
LOADING = Column("loading", "Loading", "ch_arr, chargement")
DEFERRAL = Column("deferral", "Deferral", "diff, différé")
REVERSION = Column("reversion", "Reversion", "tx_rvs, taux de réversion")
SPOUSE_AGE = Column("spouse_age", "Spouse's age", "age_rvs, âge du conjoint")
SPOUSE_SEX = Column("spouse_sex", "Spouse's sex", "num_tab_mort_rvs, sexe du conjoint")
COLUMNS = (AGE, EURO, UNITS, POLICIES, GUARANTEE, ANNUITY, TECHNICAL_RATE)

_YEARLY = (0.0005, 0.1)


def _sexes(rows: Rows, column: Column, usual: str) -> None:
    def meaning(text: str) -> str | None:
        # SimBEL numbers its tables; 1 and 2 are the usual French codes of men and women.
        if numbered := re.fullmatch(r"tm([12])", simplified(text)):
            rows.record.warn("Tables TM1 and TM2 are first read as men and women: check that.")
            return sex_of(numbered[1])
        return sex_of(text)

    rows.labels(column, {sex: sex for sex in SEXES}, meaning, usual)


def _people(rows: Rows) -> Floats | float:
    """Reads who the policyholders are, and returns what turns an amount into the row's total."""
    rows.text(NAME)
    rows.number(AGE, required=True)
    _sexes(rows, SEX, "male")
    rows.number(POLICIES)
    if "policies" not in rows.fields:
        return 1.0
    meant = rows.record.choose("amounts", "Amounts are for", ("the row", "one policy"), "the row")
    return 1.0 if meant == "the row" else np.nan_to_num(rows.fields["policies"], nan=1.0)


def read_savings(table: FileTable) -> tuple[SavingsPoint, ...]:
    rows = Rows(table, SavingsPoint, MAX_POINTS)
    count = _people(rows)
    rows.amount(EURO, required=not table.has(UNITS), times=count)
    rows.amount(UNITS, times=count)
    rows.amount(PREMIUM, times=count)
    for column in (SENIORITY, GUARANTEE_TERM, PREMIUM_TERM):
        rows.number(column)
    for column in (GUARANTEE, EURO_LOADING, UNIT_LOADING):
        rows.rate(column, _YEARLY)
    for column in (LAST_RATE, PREMIUM_LOADING):
        rows.rate(column, (0.001, 0.2))
    rows.rate(FLOOR, (0.1, 3))
    rows.rate(PREMIUM_UNITS, (0.02, 1))
    if (cells := table.find(TERM)) is not None:
        years = np.ceil(cells.numbers(blanks=True))
        starts = ("the valuation date", "issue")
        if table.record.choose("term_from", "Term counted from", starts, starts[0]) == "issue":
            years -= np.nan_to_num(rows.fields.get("seniority", 0.0))
        rows.keep("term", cells, np.minimum(years, MAX_YEARS))
    for column in (GUARANTEE, LAST_RATE, EURO_LOADING, UNIT_LOADING):
        if column.key not in rows.fields:
            default = SavingsPoint.model_fields[column.key].default
            table.record.note(f"No column gives '{column.label}', which is set to {default:.1%}.")
    return rows.built()


def read_annuities(table: FileTable) -> tuple[AnnuityPoint, ...]:
    rows = Rows(table, AnnuityPoint, MAX_POINTS)
    rows.amount(ANNUITY, required=True, times=_people(rows))
    rows.rate(TECHNICAL_RATE, _YEARLY)
    if "technical_rate" not in rows.fields:
        table.record.warn("No column gives the technical rate, which is set to 0%.")
    rows.rate(LOADING, (0.001, 0.2))
    rows.number(DEFERRAL)
    rows.rate(REVERSION, (0.1, 1))
    if np.nan_to_num(rows.fields.get("reversion", 0.0)).any():
        rows.number(SPOUSE_AGE, required=not table.has(SPOUSE_AGE))
        spouseless = np.isnan(rows.fields["spouse_age"]) & (rows.fields["reversion"] > 0)
        table.require(REVERSION).refuse(spouseless, "needs the spouse's age")
        _sexes(rows, SPOUSE_SEX, "female")
    table.record.note(
        "Annuities are yearly amounts; their provisions come from the study's tables."
    )
    return rows.built()
