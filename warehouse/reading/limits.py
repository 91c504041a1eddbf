"""Limits well above real files, so that a damaged one is refused before it fills memory or disk."""

MAX_LINE_CHARACTERS = 1_000_000
MAX_COLUMNS = 2_000
MAX_LINES_ABOVE_HEADER = 100
MAX_FOOTER_LINES = 50
SAMPLE_ROWS = 5_000
MAX_ARCHIVE_DEPTH = 3
MAX_ARCHIVE_MEMBERS = 10_000
# Loan files shrink 10 to 40 times. Small archives pass whatever their ratio.
MAX_EXPANSION_RATIO = 200
ALWAYS_ALLOWED_BYTES = 64 * 2**20
# A sheet is held in memory as a full grid, empty cells included.
MAX_SHEET_CELLS = 100_000_000
