"""Speed, memory and solution quality against peers and papers. docs/performance.md has results."""

import os

# One thread each; this has to come before NumPy is imported.
for _variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_variable] = "1"
