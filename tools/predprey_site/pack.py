"""A folder that a teacher can hand out: notebooks, the library and the data."""

import re
from pathlib import Path

from predprey_site import contents, first_cells
from predprey_site.at_hand import raw_files
from predprey_site.course import course_files, references
from predprey_site.hosting import address
from predprey_site.wheel import library_wheel

COLLECTORS = ["ernest2009", "ernest2017", "novak2020"]


def pack_files(top: Path, *, solutions: bool) -> dict[str, bytes]:
    """Return the student's pack, or the teacher's but for its slides, by file name."""
    first = first_cells.installer(address(top))
    files = course_files(top, first, solutions=solutions)
    wheel, files[wheel] = library_wheel()
    # An older wheel is better than a newer version that a student must compile.
    needs = f"--prefer-binary\n./{wheel}[notebooks]\njupyterlab>=4\nipywidgets>=8.0.4\n"
    files["requirements.txt"] = needs.encode()
    material = top / "course"
    files["README.md"] = (material / "README.md").read_bytes()
    for path in material.glob("paper-discs.*"):
        files[f"practical/{path.name}"] = path.read_bytes()
    if raw := raw_files():
        files |= {f"data/{name}": path.read_bytes() for name, path in raw.items()}
        # Folders and keys both give an author and a year, though spellings differ.
        studies = {_author_and_year(name) for name in [*raw, *COLLECTORS]}
        cited = references(top, lambda key: _author_and_year(key) in studies)
        credits = (material / "data-credits.md").read_text("utf-8")
        files["data/CREDITS.md"] = f"{credits}\n{cited}".encode()
    if solutions:
        files["README.md"] += b"\n" + (material / "for-teachers.md").read_bytes()
        files["requirements.txt"] += b"mdit-py-plugins\n"  # for `predprey slides`
        for study in contents.studies(top):
            if (questions := material / f"questions/{study.stem}.md").exists():
                files[f"questions/{study.about.worksheet}.md"] = questions.read_bytes()
    return files


def _author_and_year(name: str) -> tuple[str, ...]:
    return name[:4].lower(), *re.findall(r"\d{4}", name)[:1]
