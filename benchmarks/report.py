"""Prints a benchmark's rows as they come, and sums them."""


class Table:
    def __init__(self, title, *columns):
        self._widths = [28, *(max(9, len(column)) for column in columns[1:])]
        self.rows = []
        print(f"\n{title}")
        self._print(columns)

    def _print(self, cells):
        texts = [f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells]
        first, *rest = zip(texts, self._widths, strict=False)
        print(first[0].ljust(first[1]), *(text.rjust(width) for text, width in rest), flush=True)

    def add(self, *cells):
        self.rows.append(cells)
        self._print(cells)

    def total(self, *columns):
        """Print the sums of some columns, given by their numbers."""
        sums = {column: sum(row[column] for row in self.rows) for column in columns}
        self._print(["total", *(sums.get(column, "") for column in range(1, len(self._widths)))])
        return sums
