"""The `jupyter-book` command, started more quickly. `make book` runs this."""

import sys

if __name__ == "__main__":
    # If JupyterLab has installed this, jsonschema spends seconds importing it, to check
    # a format that neither a notebook nor _config.yml has.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    from jupyter_book.cli.main import main

    main()
