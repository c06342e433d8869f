"""Add the repository and Binder buttons, once the book has an address."""

import os
import re

import yaml
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError


def add_buttons(app: Sphinx, config: Config) -> None:
    """Use PREDPREY_REPOSITORY, or else the address in _config.yml, or add nothing."""
    # Our own theme options displace those that Jupyter Book makes from this section.
    settings = yaml.safe_load((app.srcdir / "_config.yml").read_text("utf-8"))
    repository = settings.get("repository", {})
    address = os.environ.get("PREDPREY_REPOSITORY") or repository.get("url")
    if not address:
        return
    if not re.fullmatch(r"https://git(hub|lab)\.com/[\w.-]+/[\w.-]+/?", address):
        raise ConfigError(
            f"The repository is {address!r}. Give the https address of its front page "
            "on github.com or gitlab.com."
        )
    config.html_theme_options.update(
        repository_url=address.rstrip("/").removesuffix(".git"),
        repository_branch=repository.get("branch", "main"),
        use_repository_button=True,
        launch_buttons={
            "binderhub_url": "https://mybinder.org",
            "notebook_interface": "jupyterlab",
        },
    )
