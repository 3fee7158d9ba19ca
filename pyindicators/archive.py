"""A bounded archive of nondominated points."""

from typing import Any

import numpy as np

from pyindicators._core.support import as_count, as_points
from pyindicators._types import ArrayLike, Flags, Floats, Maximize
from pyindicators.dominance import is_nondominated
from pyindicators.subset import _criterion, select_subset

__all__ = ["Archive"]


class Archive:
    """Keeps at most `size` distinct nondominated points, pruned by `select_subset`.

    `F` holds them, and `X` whatever was added along with them.

    >>> archive = Archive(2)
    >>> archive.add([[0, 4], [2, 2], [4, 0], [5, 5]]).tolist()
    [True, False, True, False]
    """

    def __init__(
        self, size: int, by: str = "riesz", *, maximize: Maximize = False, **options: Any
    ) -> None:
        self.size: int = as_count(size, "size")
        self._by, self._maximize, self._options = _criterion(by, options), maximize, options
        self.F: Floats = np.empty((0, 0))
        self.X: np.ndarray[Any, Any] | None = None

    def __len__(self) -> int:
        return len(self.F)

    def add(self, F: ArrayLike, X: ArrayLike | None = None) -> Flags:
        """Offer rows of objectives, and say which were taken. X has one item for each row."""
        offered = as_points(F, "F", False, self.F.shape[1], finite=True, allow_empty=True)
        if not len(offered):
            return np.zeros(0, dtype=bool)
        items = None if X is None else np.asarray(X)
        if items is not None and items.shape[:1] != (len(offered),):
            raise ValueError(f"X must have one item for each of the {len(offered)} rows of F")
        if len(self) and (items is None) != (self.X is None):
            raise ValueError("X must be given with every addition or with none")
        if items is not None and self.X is not None:
            items = np.concatenate([self.X, items])
        joined = np.vstack([self.F, offered]) if len(self) else offered
        kept = np.flatnonzero(
            is_nondominated(joined, maximize=self._maximize, keep_duplicates=False)
        )
        if len(kept) > self.size:
            kept = kept[
                select_subset(
                    joined[kept], self.size, self._by, maximize=self._maximize, **self._options
                )
            ]
        self.F, self.X = joined[kept], None if items is None else items[kept]
        return np.isin(np.arange(len(joined) - len(offered), len(joined)), kept)
