"""Run a game's rules in Node.js, with no screen."""

import json
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from predprey.book._game import FRAME, games, module_address


def run_rules(study, script, given=None, wrong=None):
    """Return, as JSON, what the body of a JavaScript function returns.

    It can use `rules`, `seeded` and `given`. `wrong` is a pair of texts, of which the
    second takes the place of the first in the rules.
    """
    if not shutil.which("node"):
        pytest.skip("needs Node.js")
    source = (games()[study] / "rules.js").read_text("utf-8")
    # Not an AssertionError, which a test of a wrong rule would take for success.
    if wrong and source.count(wrong[0]) != 1:
        raise LookupError(f"rules.js must have {wrong[0]!r} exactly once.")
    with TemporaryDirectory() as folder:
        rules = Path(folder, "rules.js")
        rules.write_text(source.replace(*wrong) if wrong else source, "utf-8")
        program = f"""
            import * as rules from "{module_address(rules)}";
            import {{ seeded }} from "{module_address(FRAME.with_name("chance.js"))}";
            const given = {json.dumps(given)};
            console.log(JSON.stringify((() => {{ {script} }})()));"""
    done = subprocess.run(
        ["node", "--input-type=module"],
        input=program,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )
    if done.returncode:
        raise RuntimeError(done.stderr[-2000:])
    return json.loads(done.stdout)
