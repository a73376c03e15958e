import sys

import pytest
from matplotlib.figure import Figure

import exactcap as ec
import proofs

PETERSEN = "petersen --marked 20 --caught 10 --recaptured"


@pytest.mark.parametrize(
    "line, suffix, start",
    [
        (f"{PETERSEN} 2", "png", b"\x89PNG"),
        (f"{PETERSEN} 0 --compare", "svg", b"<?xml"),
        (f"{PETERSEN} 2 --histogram", "pdf", b"%PDF"),
        ("quadrat --count 5 --fraction 1", "svg", b"<?xml"),
        ("proportion --successes 0 --trials 9 --prior jeffreys", "svg", b"<?xml"),
        ("proportion --successes 2 --trials 9 --grid 0.05 --histogram", "svg", b"<?xml"),
        ("counts 15 20 21", "svg", b"<?xml"),
        ("unseen --seen 14 --days 3 --sightings 20", "svg", b"<?xml"),
        ("coverage quadrat --fraction 1/2 --range 0:9", "svg", b"<?xml"),
        ("audit math.fabs poisson.mean --count 5", "svg", b"<?xml"),
        ("derive Sum(k*2**k,(k,0,n)) --at n=3", "svg", b"<?xml"),
    ],
)
def test_commands_draw(run, tmp_path, line, suffix, start):
    assert run(line, "--plot", tmp_path / f"a.{suffix}")[0] == 0
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


def test_the_shaded_bars_are_the_region():
    ax = ec.marked(100, 10, 2).plot(Figure().subplots())
    assert [round(bar.get_center()[0]) for bar in ax.containers[0]] == list(range(5, 48))


def test_area_is_posterior_in_the_histogram():
    ax = ec.petersen(20, 10, 2).plot(Figure().subplots(), kind="histogram")
    inside, outside = (sum(b.get_width() * b.get_height() for b in bars) for bars in ax.containers)
    assert inside / (inside + outside) == pytest.approx(0.95002, abs=1e-4)


def test_the_staircase_has_the_sum_as_its_area():
    ax = proofs.derive("Sum(k*2**k,(k,0,n))").plot(Figure().subplots(), n=4)
    boxes = [shape.get_paths()[0].get_extents() for shape in ax.collections]
    assert sum(box.width * box.height for box in boxes[::2]) == 2 + 8 + 24 + 64
    assert sum(box.width * box.height for box in boxes) == 32 * 5


def test_refusals(run, monkeypatch):
    assert ".png" in run(f"{PETERSEN} 2 --plot a.gif")[2]
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    status, _, err = run(f"{PETERSEN} 2 --plot a.png")
    assert status == 2 and "exactcap[plot]" in err
