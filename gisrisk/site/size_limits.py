"""How much input gisrisk takes. Each limit is well above real use, and docs/limits.md states it."""

MAX_SETTINGS_BYTES = 2**20
MAX_BYTES = 2**29
"""Of a file that is read whole, and of all that an archive of such files unpacks to."""
MAX_LAYER_FILE_BYTES = 2**34
"""Of a file from which GDAL reads only the layers in use: it may also hold a base map."""
MAX_ARCHIVE_DEPTH = 4
MAX_NESTING = 64
"""Of the tables and lists in project.toml, and of collections in WKT."""

MAX_ROWS = 5_000_000
MAX_TABLE_CELLS = 25_000_000

MAX_FEATURES = 2_000_000
MAX_SOURCES = 50_000
MAX_VERTICES = 30_000_000
"""These three are of one layer."""
MAX_VIEW_STEPS = 200_000_000
"""Of SQLite, in one reading of a view. A plain view of the most features takes under a quarter of them."""
MAX_LINE_VERTICES = 500_000
"""Of the lines in one layer. Each side of a pipe is a place of its own fires."""
MAX_OUTLINE_VERTICES = 10_000
"""Of one barrier, bund or source's outline. GEOS runs out of memory or stack in growing and simplifying far more."""

MAX_PEOPLE = 20_000_000
"""In all the zones together. The F-N curve has a place for each number of deaths."""
MAX_WIND_SPEEDS = 500
"""Every flame is tabulated for each."""
MAX_LEVELS = 200
MAX_RELEASE_S = 365 * 86_400

MAX_CELLS_A_SIDE = 500_000
MAX_CELLS = 5_000_000_000
"""Of the raster's tiles that some fire reaches. The others cost nothing."""
MAX_HAZARD_CELLS_A_SIDE = 20_000
