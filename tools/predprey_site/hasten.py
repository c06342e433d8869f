"""Import this first, to spare a process the seconds that Python would spend idly."""

import atexit
import gc
import sys

# Imports and figures make many objects, and looking for garbage among them is slow.
gc.set_threshold(100_000)
atexit.register(gc.freeze)  # else Python looks through them all again as it ends
# If JupyterLab has installed this, jsonschema builds its grammar on import, to check a
# format that neither a notebook nor _config.yml has.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
