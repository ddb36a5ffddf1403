"""Workbooks written in memory."""

import io
import zipfile

import xlsxwriter


def xlsx(**sheets):
    """Each sheet is a list of rows, or a mapping from (row, column) to a value."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(
        buffer, {"in_memory": True, "default_date_format": "dd/mm/yy"}
    ) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if not isinstance(rows, dict):
                rows = {(r, c): value for r, row in enumerate(rows) for c, value in enumerate(row)}
            for (row, column), value in rows.items():
                if isinstance(value, str) and value.startswith("#"):
                    sheet.write_formula(row, column, "=1/0", None, value)
                elif value != "":
                    sheet.write(row, column, value)
    return buffer.getvalue()


def ods(rows_xml):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{rows_xml}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return buffer.getvalue()


def ods_row(*numbers, rows=1, columns=1):
    cells = "".join(
        f'<table:table-cell table:number-columns-repeated="{columns}" office:value-type="float" '
        f'office:value="{number}"/>'
        for number in numbers
    )
    return f'<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>'
