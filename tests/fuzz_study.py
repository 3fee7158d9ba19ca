"""`make fuzz`: a study with any bytes changed gives a ValueError, or numbers that are right."""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["pyindicators.study"]):
    import pyindicators.study
    from tests import damage


def edit_and_read(edits, originals):
    """Each four bytes say where a byte is changed, and to what. Empty space is not aimed at."""
    content, places, truth = originals[len(edits) % len(originals)]
    changed = bytearray(content)
    for at in range(0, len(edits) - 3, 4):
        changed[places[int.from_bytes(edits[at : at + 3]) % len(places)]] = edits[at + 3]
    damage.is_refused(changed, truth)


def original(path, truth):
    content = path.read_bytes()
    return content, [i for i in range(len(content)) if any(content[max(i - 4, 0) : i + 4])], truth


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        pyindicators.study.run(damage.SPEC, folder, workers=1)
        originals = [
            original(Path(folder, "study.sqlite"), damage.contents(folder)),
            original(damage.FORMAT_1, None),
        ]
    arguments = [*sys.argv, "-max_len=17", "-len_control=0", "-timeout=30"]
    atheris.Setup(arguments, lambda edits: edit_and_read(edits, originals))
    atheris.Fuzz()
