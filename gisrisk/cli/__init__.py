"""The `gisrisk` command. Exit status: 0 done, 2 bad input, 3 a limit exceeded under --strict, 1 anything else."""

import gc
import os
import sys

from gisrisk.cli.interruption import stopping_cleanly
from gisrisk.cli.language import terminal
from gisrisk.cli.streams import prepare_streams


def main() -> None:
    # Our matrices are small, and BLAS's idle threads would spin on the cores that the kernels need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A run makes millions of lasting objects and few cycles; collecting at the usual pace costs a fifth of its time.
    gc.set_threshold(1_000_000)
    terminal.read_flag(sys.argv[1:])
    with stopping_cleanly():
        prepare_streams()
        try:
            # Imported only now, so that Ctrl-C is answered from the start.
            from gisrisk.cli.app import app

            app(prog_name="gisrisk")
        finally:
            # This spares the search for cycles at exit.
            gc.freeze()
