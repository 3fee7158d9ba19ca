"""Every name of moocore 0.3.2, with its conventions: `from pyindicators.compat import moocore`.

Where moocore would give a number for NaN or for an empty set, these raise ValueError.
"""

from pyindicators.compat.moocore._attainment import eaf, eafdiff, vorob_dev, vorob_t
from pyindicators.compat.moocore._datasets import (
    ReadDatasetsError,
    generate_ndset,
    get_dataset,
    get_dataset_path,
    read_datasets,
)
from pyindicators.compat.moocore._indicators import (
    Hypervolume,
    RelativeHypervolume,
    avg_hausdorff_dist,
    epsilon_additive,
    epsilon_mult,
    hv_approx,
    hv_contributions,
    hypervolume,
    igd,
    igd_plus,
    r2_exact,
)
from pyindicators.compat.moocore._sets import (
    any_dominated,
    apply_within_sets,
    filter_dominated,
    filter_dominated_within_sets,
    is_nondominated,
    is_nondominated_within_sets,
    normalise,
    pareto_rank,
)
from pyindicators.compat.moocore._weighted import (
    largest_eafdiff,
    total_whv_rect,
    whv_hype,
    whv_rect,
)

__version__ = "0.3.2"

__all__ = [
    "Hypervolume",
    "ReadDatasetsError",
    "RelativeHypervolume",
    "any_dominated",
    "apply_within_sets",
    "avg_hausdorff_dist",
    "eaf",
    "eafdiff",
    "epsilon_additive",
    "epsilon_mult",
    "filter_dominated",
    "filter_dominated_within_sets",
    "generate_ndset",
    "get_dataset",
    "get_dataset_path",
    "hv_approx",
    "hv_contributions",
    "hypervolume",
    "igd",
    "igd_plus",
    "is_nondominated",
    "is_nondominated_within_sets",
    "largest_eafdiff",
    "normalise",
    "pareto_rank",
    "r2_exact",
    "read_datasets",
    "total_whv_rect",
    "vorob_dev",
    "vorob_t",
    "whv_hype",
    "whv_rect",
]
