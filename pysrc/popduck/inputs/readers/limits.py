"""How much input is read. Each limit is far above the largest file that an office publishes for a study."""

MOST_BYTES = 2**30
"""The size of a file, and also of everything unpacked from it."""

MOST_RATIO, FREE_BYTES = 150, 2**26
"""How many times its own size a file may unpack to, once that is more than so many bytes."""
MOST_CELLS = 200_000_000
"""Rows times columns of one table."""

MOST_WORKSHEET_CELLS = 30_000_000
"""Rows times columns of a worksheet, up to its farthest cell."""
MOST_LINES = 20_000_000
MOST_COLUMNS = 20_000
MOST_MEMBERS = 1_000
"""Files in one zip archive."""

MOST_WRAPPINGS = 3
"""Archives inside archives."""

MOST_SPARSE_ROWS = 5_000_000
"""Rows of a large PC-Axis file with KEYS, in which a few bytes can stand for millions of zeros."""
