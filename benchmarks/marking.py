"""Time `predprey assign` and `predprey mark` for eighty, beside running one notebook.

The students are made up. They copy nothing, and half of their answers are wrong by a
random factor, so any likeness that is reported is a false alarm.
Exits with 1 if marking a class takes over three times as long as running one notebook.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import nbformat
import numpy as np
from nbclient import NotebookClient

from predprey_site.assignments import Calculation
from predprey_site.assignments.key import read_key
from predprey_site.assignments.questions import OURS

STUDENTS, TARGET = 80, 3
MAIN = "import sys; from predprey_site.cli import main; sys.exit(main())"


def seconds(*arguments):
    """Time the whole command, with Python's start."""
    began = perf_counter()
    command = [sys.executable, "-c", MAIN, *arguments]
    subprocess.run(command, check=True, capture_output=True)
    return perf_counter() - began


def hand_in(folder, rng):
    """Fill in every notebook, and return the last."""
    for paper in read_key(folder / "key.json").papers:
        text = (folder / f"hand-out/{paper.file}.ipynb").read_text("utf-8")
        for n, question in enumerate(paper.questions, 1):
            if isinstance(question, Calculation):
                value = question.answer * rng.choice([1, rng.lognormal(0, 0.7)])
                text = text.replace(f"answer_{n} = None", f"answer_{n} = {value:.3g}")
        (folder / f"handed-in/{paper.file}.ipynb").write_text(text, "utf-8")
    return nbformat.reads(text, as_version=4)


if __name__ == "__main__":
    rng, ratios = np.random.default_rng(0), []
    print("study, assign (s), mark (s), run one (s), ratio, false alarms")
    with TemporaryDirectory() as scratch:
        listed = Path(scratch, "class.csv")
        listed.write_text("Name\n" + "".join(f"Pupil {n}\n" for n in range(STUDENTS)))
        for study in sorted(path.stem for path in OURS.glob("*.py")):
            folder = Path(scratch, study)
            assign = seconds("assign", listed, folder, "--secret=s", "--study", study)
            notebook = hand_in(folder, rng)
            mark = seconds("mark", folder)
            began = perf_counter()
            NotebookClient(notebook).execute()
            run = perf_counter() - began
            ratios.append(mark / run)
            alarms = (folder / "marks-1/marks.csv").read_text("utf-8").count("a match")
            times = f"{assign:.1f}, {mark:.1f}, {run:.1f}"
            print(f"{study}, {times}, {ratios[-1]:.2f}, {alarms}")
    sys.exit(max(ratios) > TARGET)
