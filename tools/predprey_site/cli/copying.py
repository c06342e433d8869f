"""Write a set of files into a reader's folder without harming what is there."""

from collections.abc import Mapping
from pathlib import Path

from predprey._files import write_whole


def write_new(folder: Path, files: Mapping[str, bytes], remedy: str) -> None:
    """Write the files that are missing, unless any that exists differs from ours.

    Each is written whole, so a run that is cut off can be finished by another.
    """
    paths = {name: folder / name for name in files}
    for parent in sorted(
        {parent for path in paths.values() for parent in path.parents}
    ):
        if (parent.exists() or parent.is_symlink()) and not parent.is_dir():
            raise ValueError(f"{str(parent)!r} is not a folder. Name a new folder.")
    present = [n for n, path in paths.items() if path.exists() or path.is_symlink()]
    if edited := [
        name
        for name in present
        if not paths[name].is_file() or paths[name].read_bytes() != files[name]
    ]:
        raise ValueError(
            f"Refusing to overwrite {', '.join(edited)} in {str(folder)!r}: edited, or "
            f"from another version. Nothing was changed. {remedy}"
        )
    try:
        for name in sorted(files.keys() - present):
            # Bytes alone: a read-only installation must not give read-only copies.
            write_whole(paths[name], files[name])
    except OSError as error:
        raise OSError(
            f"Cannot write in {str(folder)!r}: {error.strerror}. Mend that and run "
            "this again to finish, or name another folder."
        ) from None
