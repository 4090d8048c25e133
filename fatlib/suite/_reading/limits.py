"""How large a file may be, and how much of it is looked at to guess its layout."""

MOST_TESTS = 10**5
MOST_SAMPLES = 10**8
MOST_BYTES = 200 * 10**6  # of a table of tests, and of a workbook once unpacked
MOST_CELLS = 10**7  # of a table of tests, and of a workbook
MOST_COLUMNS = 5000
LONGEST_LINE = 10**5  # characters
MOST_TITLES = 4000  # lines above the table, unless --header or --rows says where it is

MOST_STRESS = 2e4  # MPa. No metal bears more, so a reading that gives more is in doubt.

HEAD = 5000  # rows on which a long file's layout is guessed, and on which an offer is tried
HEAD_CELLS = 100_000  # a wide file has fewer such rows
SAMPLE = 1200  # rows in which the header is looked for
SAMPLE_CELLS = 30_000  # a wide file has fewer of these too
