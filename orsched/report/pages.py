"""Renders the self-contained HTML pages in `templates/`."""

from functools import cache
from typing import TYPE_CHECKING

from orsched.model.wording import counted
from orsched.report import plots
from orsched.report.text import chance, percent, plain, score

if TYPE_CHECKING:
    import jinja2


def render(template: str, **context: object) -> str:
    """The page. A template extends `base.html` and fills its blocks `title`, `style`, `body`, `script`."""
    return environment().get_template(template).render(context)


@cache
def environment(*packages: str) -> "jinja2.Environment":
    """With the templates of these packages too."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(name) for name in ("orsched.report", *packages)]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # Only plain strings: what a macro returns is markup already.
        finalize=lambda value: plain(value) if type(value) is str else value,
    )
    environment.filters.update(percent=percent, score=score, counted=counted, chance=chance)
    environment.globals["frame"] = plots
    return environment
