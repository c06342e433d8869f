"""The teacher's record of an assignment, which is all that marking needs."""

import json
import re
import unicodedata
from dataclasses import asdict, dataclass
from pathlib import Path

from predprey_site.assignments.questions import Calculation, Question, Words

FORMAT = 1
FILE = "key.json"
CODE = re.compile(r"pp-[0-9a-f]{12}")


@dataclass(frozen=True)
class Student:
    """One row of the class list.

    `ids` has their numbers, user names and address, and `columns` has every cell that
    says who they are, under the list's own headings.
    """

    name: str
    ids: list[str]
    columns: dict[str, str]

    @property
    def label(self) -> str:
        """Their name, with enough to tell them from a namesake."""
        return " ".join([self.name, *(f"({x})" for x in self.ids[:1])])


@dataclass(frozen=True)
class Paper:
    """What one student was asked. `code` marks their notebook, and `file` names it."""

    student: Student
    code: str
    file: str
    questions: list[Question]


@dataclass(frozen=True)
class Key:
    """Every student's paper. `seal` shows whether a secret is the one that was used."""

    name: str
    seal: str
    papers: list[Paper]

    @property
    def questions(self) -> list[Question]:
        """One student's questions, whose titles and marks are everyone's."""
        return self.papers[0].questions

    def as_json(self) -> str:
        """Return the text of the key's file."""
        content = {"format": FORMAT} | asdict(self)
        return json.dumps(content, indent=1, ensure_ascii=False) + "\n"


def read_key(path: Path) -> Key:
    """Read what `Key.as_json` wrote."""
    try:
        content = json.loads(path.read_bytes())
        if content["format"] == FORMAT:
            papers = [
                Paper(
                    Student(**x["student"]),
                    x["code"],
                    x["file"],
                    [
                        (Words if "notes" in q else Calculation)(**q)
                        for q in x["questions"]
                    ],
                )
                for x in content["papers"]
            ]
            return Key(content["name"], content["seal"], papers)
    except (ValueError, KeyError, TypeError):
        raise ValueError(
            f"{str(path)!r} is not an assignment's key, or is damaged. To make it "
            "again, run `predprey assign` as before, into a folder of the same name."
        ) from None
    raise ValueError(f"{str(path)!r} is from a later predprey. Upgrade to read it.")


def words_of(text: str) -> list[str]:
    """Split a name or a path into words, without case, accents or punctuation."""
    plain = unicodedata.normalize("NFKD", text).casefold()
    return re.findall(r"[^\W_]+", re.sub(r"[\u0300-\u036f'’]", "", plain))
