"""The life company's policies, assets and mortality tables, in summary."""

from alm_engine.api.life import life_opening
from alm_engine.life.book import missing_part
from alm_engine.life.tables import Mortality
from alm_engine.study.document import Study
from alm_engine.units import money
from alm_engine.views.life.cautions import book_cautions, pooling_notes
from alm_engine.views.view import Number, Row, Table, View


def data_view(study: Study) -> View:
    """Of a business that cannot be valued yet, it says what is missing."""
    life = study.life
    if missing := missing_part(life):
        return View(missing)
    book, count = life_opening(study), len(life.savings) + len(life.annuities)
    lines = zip(
        study.asset_classes.rows, book.market_value, book.book_value, book.target, strict=True
    )
    rows = [
        Row([row.label, Number(market, "€m"), Number(cost, "€m"), Number(target, "%")])
        for row, market, cost, target in lines
        if market or cost or target
    ]
    header = ["Asset class", "Market value", "Book value", "Target"]
    units = f" and {money(book.units)} of units" if book.units else ""
    return View(
        f"The book has {count:,} model point{'s' * (count != 1)}, with "
        f"{money(book.provisions)} of euro provisions{units}. The euro fund's "
        f"assets are worth {money(book.market_value.sum())}.",
        tables=[Table("As valued, before any trade", header, rows, key="life-classes")],
        notes=pooling_notes(study),
        cautions=book_cautions(study),
    )


def mortality_table(mortality: Mortality) -> Table:
    rows = []
    for name, table in mortality:
        if name != "factor":
            born = table.generations
            generations = f"{min(born)} to {max(born)}" if born else "By age alone"
            lives = str(Mortality.model_fields[name].title)
            rows.append(Row([lives, table.name, str(table.first_age), generations]))
    return Table("", ["Lives", "Table", "From age", "Generations"], rows, key="life-mortality")
