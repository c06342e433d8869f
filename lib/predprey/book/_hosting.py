"""Add the repository and Binder buttons, once the book has an address."""

import os
import re

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError


def add_buttons(_: Sphinx, config: Config) -> None:
    """Use PREDPREY_REPOSITORY, or else the address in _config.yml, or add nothing."""
    options = config.html_theme_options
    address = os.environ.get("PREDPREY_REPOSITORY") or options.get("repository_url")
    if not address:
        return
    if not re.fullmatch(r"https://git(hub|lab)\.com/[\w.-]+/[\w.-]+/?", address):
        raise ConfigError(
            f"The repository is {address!r}. Give the https address of its front page "
            "on github.com or gitlab.com."
        )
    options["repository_url"] = address.rstrip("/").removesuffix(".git")
    options["use_repository_button"] = True
    buttons = options.setdefault("launch_buttons", {})
    buttons["binderhub_url"] = buttons.get("binderhub_url") or "https://mybinder.org"
    buttons["notebook_interface"] = "jupyterlab"
