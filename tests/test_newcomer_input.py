"""Functions, data frames and tables as people write them who have read only the docs."""

import io
import warnings

import moocore
import numpy as np
import pandas as pd
import pytest
from pymoo.core.problem import Problem as PymooProblem
from pymoo.problems import get_problem

import pyindicators as pi
from pyindicators.plot.canvas import offscreen
from tests.studies import here, study, words  # noqa: F401

pytestmark = pytest.mark.usefixtures("here")

RUNS = [np.array([[0.1, 900 + run], [0.5 + run / 97, 400], [0.9, 100]]) for run in range(5)]


def sampled(problem, count, seed):
    rng = np.random.default_rng(seed)
    return problem.evaluate(rng.uniform(problem.lower, problem.upper, (count, problem.n_var)))


def as_frame(F):
    return pd.DataFrame({"x": 0, "f2": F[:, 1], "f1": F[:, 0]})


@pytest.mark.parametrize(
    "search",
    [
        lambda problem, seed, max_evals: sampled(problem, max_evals, seed),
        lambda p, seed, budget: sampled(p, budget, seed),
        lambda problem, *, seed, max_evals, pop_size: sampled(problem, max_evals, seed),
        lambda p, n, *, seed: sampled(p, n, seed),
        lambda *given: sampled(*given),
        lambda p, n, s: (yield from sampled(p, n, s)),
        lambda p, n, s: {*map(tuple, sampled(p, n, s))},
        lambda p, n, s: as_frame(sampled(p, n, s)),
        lambda p, n, s: as_frame(sampled(p, n, s)).to_dict("records"),
        lambda p, n, s: sampled(p, n, s).astype(np.float32),
    ],
)
def test_a_function_s_habits_do_not_change_its_front(search):
    results = study(algorithms=[{"name": search, "label": "own"}], seeds=[7])
    every = sampled(pi.ZDT1(), 100, 7)
    (front,) = results.fronts("own", "zdt1", 2)
    assert sorted(front.tolist()) == sorted(every[pi.is_nondominated(every)].tolist())


def test_noise_from_the_global_generator_follows_the_seed():
    problem = pi.Problem.from_function(lambda x: x + np.random.random(2), [0, 0], [1, 1], 2)
    first, second = (study(out, problems=[problem]).records() for out in "ab")
    assert [run["hv"] for run in first] == [run["hv"] for run in second]


class Line(PymooProblem):
    def __init__(self):
        super().__init__(n_var=1, n_obj=2, xl=0, xu=1)

    def _evaluate(self, X, out):
        out["F"] = np.hstack([X, 1 - X])

    def _calc_pareto_front(self):
        return np.array([[0, 1], [0.5, 0.5], [1, 0]])


def test_pymoo_s_front_is_used_unless_it_is_a_download(monkeypatch):
    downloads, line = [], Line()
    monkeypatch.setattr("urllib.request.urlretrieve", lambda *given: downloads.append(given))
    spec = {"problems": ["pymoo:bnh", "pymoo:osy", line], "indicators": ["igd"]}
    results = study(**spec)
    for name, problem in {"pymoo:bnh": get_problem("bnh"), "Line": Line()}.items():
        expected = [
            moocore.igd(F, problem.pareto_front()) for F in results.fronts("nsga2", name, 2)
        ]
        assert results.values("igd", name, 2)["nsga2"] == pytest.approx(expected)
    text = words(pi.study.report("out"))
    assert "3 points of its known front" in text
    assert text.count("reference set is taken from all runs") == 1
    assert not downloads
    study(**spec)  # a changed digest would warn


def test_data_frames_are_matched_by_name_and_split_by_run():
    frames = [pd.DataFrame(F, columns=["cost", "mass"]) for F in RUNS]
    long = pd.concat([frame.assign(run=i) for i, frame in enumerate(frames)])
    swapped = [frame[["mass", "cost"]] for frame in frames]
    with pytest.warns(UserWarning, match="told apart by column 'run'"):
        values = pi.compare({"a": frames, "b": swapped, "c": long}, ref=[1, 999]).values["hv"]
    expected = [moocore.hypervolume(F, ref=[1, 999]) for F in RUNS]
    assert all(own == pytest.approx(expected) for own in values.values())
    wide = [*(frame.assign(width=3) for frame in frames), frames[0][:0]]
    found = pi.compare(wide, swapped, columns=["cost", "mass"], ref=[1, 999])
    assert found.values["hv"]["algorithm 1"] == pytest.approx([*expected, 0])
    with pytest.raises(ValueError, match="columns is for files and data frames"):
        pi.compare(RUNS, RUNS, columns=[0])


def test_a_study_s_files_and_a_plot_s_frames_are_matched_by_name():
    def simulate(design):
        return {"cost": design["x"], "mass": 900 * (1 - design["x"])}

    frame = pd.DataFrame(RUNS[0], columns=["cost", "mass"])
    frame[["mass", "cost"]].to_csv("other.csv", index=False)
    problem = pi.Problem.define(simulate, {"x": pi.Real(0, 1)}, ["cost", "mass"])
    theirs = {"name": "theirs", "fronts": "other.csv"}
    results = study(
        algorithms=[theirs], problems=[problem], indicators="igd", reference="other.csv"
    )
    assert results.fronts("theirs", "simulate", 2)[0].tolist() == RUNS[0].tolist()
    assert results.records()[0]["igd"] == 0
    first, second = pi.plot.front({"a": frame, "b": frame[["mass", "cost"]]}, ax=offscreen()).lines
    assert first.get_xydata().tolist() == second.get_xydata().tolist()


def test_compare_s_options():
    thirds = [F / 3 for F in RUNS]
    by_flags = pi.compare(RUNS, RUNS, maximize=[0, 1], indicators="hv, igd")
    assert "Objectives: f1 (min) and f2 (max)." in by_flags.settings
    assert "reference point is (0.326667, 328.133)" in words(repr(pi.compare(thirds, thirds)))
    assert "hv is 0 for every run" in pi.compare(RUNS, RUNS, ref=0).verdict
    scaled = pi.compare(RUNS[:1], [RUNS[0] + [0.8, 0]], normalize=True, indicators="eps*")
    assert scaled.values["eps*"]["algorithm 2"] == pytest.approx([1.5])
    assert len(pi.compare(RUNS, RUNS, reference=pi.ZDT1()).reference) == 200


@pytest.mark.parametrize(
    ("text", "expected", "said"),
    [
        ("0,1\n0.25,0.5\n0.81,0.1\n", [[0, 1], [0.25, 0.5], [0.81, 0.1]], "its first point"),
        ("name,2023,2024\na,1,2\nb,2,1\n", [[1, 2], [2, 1]], "as the header"),
        ("town;2023;2024\na;1,5;2\nb;2;1\n", [[1.5, 2], [2, 1]], "as the header"),
        ("design,1,2\na,1.5,2\nb,2,1\n", [[1.5, 2], [2, 1]], "as the header"),
        ("cost,2030\n1,2\n2,1\n", [[1, 2], [2, 1]], "as the header"),
        ("a,2023,2024\nb,1990,7\n", [[2023, 2024], [1990, 7]], "holds text"),
        ("a,1,2\nb,2.5,1.5\n", [[1, 2], [2.5, 1.5]], "holds text"),
        ("f1,f2,rank,crowding\n1,2,0,inf\n", [[1, 2]], "left out column 'rank' and 'crowding'"),
        ("width,f1,f2\n7,1,2\n", [[7, 1, 2]], "objectives include column 'width'"),
        ("x1,cost,mass\n7,1,2\n", [[7, 1, 2]], "objectives include column 'x1'"),
        ("a,b,feasible\n1,2,True\n2,1,False\n", [[1, 2], [2, 1]], "1 row that column 'feasible'"),
        ("f1,f2,cv\n1,2,0\n2,1,0.3\n", [[1, 2], [2, 1]], "1 row that column 'cv'"),
    ],
)
def test_a_doubtful_table_gets_a_note(text, expected, said):
    with warnings.catch_warnings(record=True, action="always") as notes:
        assert pi.read_fronts(io.StringIO(text))[0].tolist() == expected
    assert any(said in str(note.message) for note in notes)


@pytest.mark.parametrize("rows", ["0.5,0.3\n0.2,0.7\n", "0.5,0.3\n1.0,0.0\n"])
def test_pandas_header_is_no_point(rows):
    with pytest.raises(ValueError, match="may be a point or a header"):
        pi.read_fronts(io.StringIO(f"0,1\n{rows}"))
