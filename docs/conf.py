"""Sphinx's settings. The pages are plain Markdown, so that they read as well in the repository."""

import re
from importlib.metadata import version as installed

from sphinx.application import Sphinx

project = "orsched"
release = installed("orsched")
extensions = ["myst_parser"]
nitpicky = True
myst_heading_anchors = 4
highlight_language = "none"
smartquotes = False  # they would turn a flag's two hyphens into a dash

html_theme = "furo"
html_title = f"orsched {release}"
html_show_copyright = False
html_copy_source = False
html_static_path = ["static"]
html_css_files = ["manual.css"]


def add_sidebar(app: Sphinx, page: str, source: list[str]) -> None:
    """The front page's sections, each a list of links, are the sidebar too."""
    if page != app.config.root_doc:
        return
    for section in source[0].split("\n## ")[1:]:
        caption = section.partition("\n")[0]
        pages = "\n".join(re.findall(r"^- \[.+?\]\((.+?)\.md\)", section, re.MULTILINE))
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_sidebar)
