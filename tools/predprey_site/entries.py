"""Turn plain links to the bibliography and the glossary into citations and terms.

A notebook shows the roles `cite` and `term` as warnings, so a page writes
``[Holt (1977)](bibliography.md#holt1977)`` or ``[yield](glossary.md#term-yield)``.
"""

from difflib import get_close_matches
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.logging import getLogger

from predprey_site import glossary


class LinkEntries(SphinxPostTransform):
    """Have Sphinx's own domains resolve each such link, and keep the link's words."""

    default_priority = 8  # MyST would look for a heading, at 9

    def run(self, **_: Any) -> None:
        """Replace the links of one page."""
        for link in list(self.document.findall(pending_xref)):
            page, anchor = link["reftarget"], link.get("reftargetid")
            if anchor and page == "chapters/bibliography":
                keys = [x.key for x in self.env.domaindata["cite"]["citations"]]
                self._resolve(link, "cite", "label", {key: key for key in keys})
            elif anchor and page == "chapters/glossary":
                objects = self.env.domains["std"].get_objects()
                terms = [name for name, _, kind, *_ in objects if kind == "term"]
                self._resolve(link, "std", "term", glossary.by_anchor(terms))

    def _resolve(
        self, link: pending_xref, domain: str, role: str, targets: dict[str, str]
    ) -> None:
        anchor, words = link["reftargetid"], link[0].children
        if anchor not in targets:
            near = get_close_matches(anchor, targets, n=1)
            getLogger(__name__).warning(
                f"{link['reftarget']}.md has no entry #{anchor}."
                + (f" Did you mean #{near[0]}?" if near else ""),
                location=link,
            )
            link.replace_self(words)
            return
        found = self.env.domains[domain].resolve_xref(
            self.env,
            link["refdoc"],
            self.app.builder,
            role,
            targets[anchor],
            link,
            nodes.inline(),
        )
        assert found is not None
        reference = next(found.findall(nodes.reference))
        reference[:] = words
        reference["classes"].append("pp-term" if role == "term" else "pp-citation")
        link.replace_self(reference)
