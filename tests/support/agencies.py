"""Rows in the agencies' layouts, from their column numbers."""


def row(width, cells, delimiter="|"):
    return delimiter.join(str(cells.get(number, "")) for number in range(1, width + 1))


def freddie_row(width, cells):
    return row(width, {3: "0.00", 4: "0", 11: "6.000"} | cells)


def freddie_origination_row(width, cells):
    return row(width, {1: 700, 2: 200801, 4: 203712, 11: 100000, 12: 80, 13: "6.000", 20: "F1"} | cells)


def fannie_single_row(width, cells):
    return row(width, {2: "1", 9: "6.000", 10: "1000.00", 12: "1000.00", 14: "012019", 40: "00", 42: "N"} | cells)
