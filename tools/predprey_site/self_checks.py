"""Read a lesson's self-check: its question, and the numbers that its cell stored."""

from nbformat import NotebookNode

from predprey.book._replies import Key


def is_check(cell: NotebookNode) -> bool:
    """Say whether a lesson's cell computes the answer to a self-check."""
    return "self_check" in cell.metadata


def key_of(cell: NotebookNode) -> Key:
    """Return the key, from the printed answer and any `book.show_mistakes`."""
    about = cell.metadata.self_check
    try:
        printed, *shown = cell.outputs
        answer = float(printed.text)
        lines = (line for x in shown for line in x.data["text/plain"].splitlines())
        pairs = (line.split(" | ", 1) for line in lines)
        mistakes = {words: float(value) for value, words in pairs}
    except (ValueError, AttributeError):
        raise ValueError(
            f"The cell {cell.id} must print its answer alone, before any "
            "book.show_mistakes. Mend it if need be, and run `make outputs`."
        ) from None
    if not (answer and 0.001 <= about.tolerance < 0.5):
        raise ValueError(
            f"The cell {cell.id} has the answer {answer:g} and the tolerance "
            f"{about.tolerance}. Give an answer other than 0, and a tolerance from "
            "0.001 to under 0.5."
        )
    key = Key(answer, about.tolerance, about.hint, mistakes, about.get("out_of", 0))
    for words, value in mistakes.items():
        if not (said := key.reply(value).words).endswith(words):
            raise ValueError(
                f"In the cell {cell.id}, the mistake that gives {value:g} would be "
                f"told {said.replace('{}', 'It')!r} Drop it, or narrow the tolerance."
            )
    return key


def question_of(cell: NotebookNode) -> str:
    """Return the question in Markdown, with how precise to be."""
    question = cell.metadata.self_check.question
    return f"**Check yourself.** {question} {key_of(cell).precision}"
