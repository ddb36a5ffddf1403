"""A report as one HTML file that needs no network and carries its study."""

import json
from html import escape
from pathlib import Path

from plotly.offline import get_plotlyjs

from alm_engine.reports.model import Chapter, Report
from alm_engine.study.embedded import json_element, study_element
from alm_engine.study.file import to_toml
from alm_engine.views.charts import theme
from alm_engine.views.charts.data import chart_rows, to_csv
from alm_engine.views.view import Chart, Headline, Table, View, cautions_of
from alm_engine.views.wording import ERRORS, margin, worded

# The browser itself then refuses any request, whatever a name or a library asks for.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_MAX_ROWS = 2000


def to_html(report: Report) -> bytes:
    title = escape(report.title)
    names = [*(chapter.name for chapter in report.chapters), "Assumptions"]
    links = "".join(f'<a href="#{_anchor(name)}">{name}</a>' for name in names)
    facts = "".join(
        f"<div><dt>{label}</dt><dd>{escape(worded(value))}</dd></div>"
        for label, value in report.facts
    )
    limits = "".join(f"<li>{escape(limit)}</li>" for limit in report.limits)
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
{study_element(to_toml(report.study))}
<style>{_static("page.css")}</style>
</head>
<body>
<header><h1>{title}</h1><dl>{facts}</dl></header>
<nav>{links}</nav>
<main>
<noscript><p>The charts need JavaScript: open this file in a web browser.</p></noscript>
{"".join(map(_chapter, report.chapters))}
<section id="assumptions"><h2>Assumptions</h2>
<p class="notes">{escape(report.study.notes)}</p>
<div class="pair"><div>{_table(report.main_assumptions)}</div>
<div><h4>Not covered by the SCR, or not confirmed</h4><ul>{limits}</ul></div></div>
{"".join(_table(table, folded=True) for table in [report.assumptions, *report.data])}
</section>
</main>
<footer><p>{ERRORS} This file carries its study: upload it on the dashboard's Studies page, or give
it to any <code>alm</code> command.</p><button id="save-study">Download the study</button></footer>
<script>{get_plotlyjs()}</script>
<script>{_static("page.js")}</script>
</body>
</html>
""".encode()


def _static(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _anchor(name: str) -> str:
    return name.lower().replace(" ", "-")


def _chapter(chapter: Chapter) -> str:
    anchor = _anchor(chapter.name)
    views = "".join(_view(view, f"{anchor}-{n}") for n, view in enumerate(chapter.views, 1))
    cautions = "".join(f"<li>{escape(caution)}</li>" for caution in cautions_of(chapter.views))
    cautions = f'<ul class="cautions">{cautions}</ul>' if cautions else ""
    return f'<section id="{anchor}"><h2>{chapter.name}</h2>{cautions}{views}</section>\n'


def _view(view: View, name: str) -> str:
    parts = [f"<h3>{escape(worded(view.sentence))}</h3>"]
    if view.headlines:
        parts.append(f'<div class="figures">{"".join(map(_figure, view.headlines))}</div>')
    parts += [_chart(chart, name + f"-{n}" * (n > 1)) for n, chart in enumerate(view.charts, 1)]
    if view.notes:
        parts.append(f'<p class="note">{escape(" ".join(view.notes))}</p>')
    parts += [_table(table) for table in view.tables]
    return f"<article>{''.join(parts)}</article>\n"


def _chart(chart: Chart, name: str) -> str:
    figure = chart.draw()
    given = {
        "figure": json.loads(figure.to_json(validate=False)),
        "csv": to_csv(chart_rows(figure)),
    }
    height = (figure.layout.height or theme.HEIGHT) + 40
    return (
        f'<figure data-chart="{name}"><div style="height:{height}px"></div>'
        f"{json_element(f'chart-{name}', given)}</figure>"
    )


def _figure(figure: Headline) -> str:
    value, error = escape(worded(figure.cell, with_error=False)), escape(margin(figure.cell))
    return (
        f"<div><span>{escape(figure.label)}</span><strong>{value} <small>{error}</small></strong>"
        f"<span>{escape(figure.note)}</span></div>"
    )


def _table(table: Table, folded: bool = False) -> str:
    if folded or table.folded:
        return f"<details><summary>{escape(table.title)}</summary>{_grid(table)}</details>"
    return f"<h4>{escape(table.title)}</h4>{_grid(table)}"


def _grid(table: Table) -> str:
    kinds = [' class="text"' if table.is_text(n) else "" for n in range(len(table.header))]
    head = "".join(f"<th{k}>{escape(x)}</th>" for k, x in zip(kinds, table.header, strict=True))
    body = "".join(
        f'<tr class="{row.style}">'
        + "".join(f"<td{k}>{escape(worded(x))}</td>" for k, x in zip(kinds, row.cells, strict=True))
        + "</tr>"
        for row in table.rows[:_MAX_ROWS]
    )
    left_out = len(table.rows) - _MAX_ROWS
    rest = f'<p class="note">And {left_out:,} more rows, in the study.</p>' if left_out > 0 else ""
    return (
        f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
        f"</div>{rest}"
    )
