"""The kinds of value that a study's description holds."""

from typing import Any

from pyindicators._core.support import as_count

Table = dict[str, Any]

_MAX_SEEDS = 100_000


def objective_counts(value: Any) -> list[int]:
    return [
        as_count(count, "n_obj", 0) for count in (value if isinstance(value, list) else [value])
    ]


def for_objectives(table: Table, n_obj: int) -> Table:
    """A value such as { 2 = 100, 3 = 105 } gives a setting for each number of objectives."""
    resolved = {}
    for key, value in table.items():
        if not (isinstance(value, dict) and value and all(count.isdigit() for count in value)):
            resolved[key] = value
        elif str(n_obj) in value:
            resolved[key] = value[str(n_obj)]
    return resolved


def named_entries(table: Table, key: str) -> list[Table]:
    given = table.get(key)
    entries: list[Any] = [
        {"name": item} if isinstance(item, str) else item
        for item in (given if isinstance(given, list) else [given])
    ]
    if not entries or not all(
        isinstance(entry, dict) and isinstance(entry.get("name"), str) for entry in entries
    ):
        raise ValueError(f"{key} must be a list of names, or of tables that have a name")
    return entries


def seed_list(value: Any) -> list[int]:
    if not isinstance(value, list):
        return list(range(1, as_count(value, "seeds", 1, _MAX_SEEDS) + 1))
    seeds = [as_count(seed, "a seed", 0, 2**63 - 1) for seed in value]
    if not seeds or len(set(seeds)) < len(seeds):
        raise ValueError("seeds must be a count, or a list of different numbers")
    return seeds


def title_of(name: str, options: Table) -> str:
    """Settings by number of objectives adapt an algorithm; the others make another one of it."""
    told = [f"{key}={value}" for key, value in options.items() if not isinstance(value, dict)]
    return f"{name}({', '.join(told)})" if told else name
