"""A study's folder holds one SQLite file. docs/formats.md describes it."""

import io
import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

import pyindicators
from pyindicators._files import PathLike
from pyindicators._types import Floats

VERSION = 1
_APPLICATION = int.from_bytes(b"pyin")
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS settings (key TEXT PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS plan (position INTEGER PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS runs (
    cell TEXT, seed INTEGER, library TEXT, n_evals INTEGER, seconds REAL, PRIMARY KEY (cell, seed));
CREATE TABLE IF NOT EXISTS arrays (
    cell TEXT, seed INTEGER, name TEXT, npy BLOB, PRIMARY KEY (cell, seed, name));
CREATE TABLE IF NOT EXISTS scores (
    cell TEXT, seed INTEGER, indicator TEXT, value REAL, PRIMARY KEY (cell, seed, indicator));
CREATE TABLE IF NOT EXISTS failures (cell TEXT, seed INTEGER, error TEXT, PRIMARY KEY (cell, seed));
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {VERSION};
COMMIT;
"""


@contextmanager
def opened(folder: PathLike, create: bool = False) -> Iterator["Store"]:
    path = Path(folder) / "study.sqlite"
    if create:
        path.parent.mkdir(parents=True, exist_ok=True)
    elif not path.is_file():
        raise ValueError(f"{folder} holds no study")
    try:
        with closing(sqlite3.connect(path, timeout=60)) as database:
            marks = [
                database.execute(query).fetchone()[0]
                for query in (
                    "PRAGMA application_id",
                    "PRAGMA user_version",
                    "SELECT count(*) FROM sqlite_master",
                )
            ]
            if create and not any(marks):
                database.executescript(_SCHEMA)
            elif marks[0] != _APPLICATION:
                raise ValueError(f"{path} is not a study")
            elif marks[1] > VERSION:
                raise ValueError(
                    f"{path} is a study of version {marks[1]}, newer than this release reads "
                    f"({VERSION}); upgrade pyindicators"
                )
            yield Store(database)
    except sqlite3.Error as error:
        raise ValueError(f"{path} is damaged or cannot be used: {error}") from None


class Store:
    """Runs are filed by the digest of their settings, so changed settings never meet old runs."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def set_plan(self, plan: list[dict[str, Any]], settings: dict[str, Any]) -> None:
        with self._database as database:
            database.execute("DELETE FROM plan")
            database.executemany("INSERT INTO plan VALUES (?, ?)", enumerate(map(json.dumps, plan)))
            database.executemany(
                "INSERT OR IGNORE INTO settings VALUES (?, ?)",
                ((key, json.dumps(table)) for key, table in settings.items()),
            )

    def plan(self) -> list[dict[str, Any]]:
        return [
            json.loads(text)
            for (text,) in self._database.execute("SELECT json FROM plan ORDER BY position")
        ]

    def settings(self) -> dict[str, Any]:
        return {
            key: json.loads(text) for key, text in self._database.execute("SELECT * FROM settings")
        }

    def add(self, cell: str, seed: int, outcome: dict[str, Any]) -> None:
        """All of an outcome is stored, or none of it."""
        with self._database as database:
            if run := outcome.get("run"):
                database.execute(
                    "INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?, ?)",
                    (cell, seed, pyindicators.__version__, run.get("n_evals"), run.get("seconds")),
                )
                database.executemany(
                    "INSERT OR IGNORE INTO arrays VALUES (?, ?, ?, ?)",
                    [
                        (cell, seed, name, _npy(run[name]))
                        for name in ("F", "X", "curve")
                        if name in run
                    ],
                )
            database.executemany(
                "INSERT OR IGNORE INTO scores VALUES (?, ?, ?, ?)",
                [(cell, seed, *score) for score in outcome["scores"].items()],
            )
            database.execute("DELETE FROM failures WHERE cell = ? AND seed = ?", (cell, seed))
            if "error" in outcome:
                database.execute(
                    "INSERT INTO failures VALUES (?, ?, ?)", (cell, seed, outcome["error"])
                )

    def runs(self, cell: str) -> dict[int, dict[str, Any]]:
        """By seed: the evaluations, the seconds, and each score under its key."""
        query = "SELECT seed, n_evals, seconds FROM runs WHERE cell = ?"
        runs = {
            seed: {"n_evals": n_evals, "seconds": seconds}
            for seed, n_evals, seconds in self._database.execute(query, (cell,))
        }
        for seed, key, value in self._database.execute(
            "SELECT seed, indicator, value FROM scores WHERE cell = ?", (cell,)
        ):
            if seed in runs:
                runs[seed][key] = value
        return runs

    def failures(self, cell: str) -> dict[int, str]:
        return dict(
            self._database.execute("SELECT seed, error FROM failures WHERE cell = ?", (cell,))
        )

    def array(self, cell: str, seed: int, name: str) -> Floats | None:
        query = "SELECT npy FROM arrays WHERE cell = ? AND seed = ? AND name = ?"
        row = self._database.execute(query, (cell, seed, name)).fetchone()
        return None if row is None else np.load(io.BytesIO(row[0]), allow_pickle=False)


def _npy(array: Floats) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()
