import sys
from pathlib import Path

from docs.generate import api, commands, fields, kinds, options, words

PAGES = {
    "commands.md": commands.page,
    "options.md": options.page,
    "fields.md": fields.page,
    "python.md": api.python_page,
    "plugin-api.md": api.plugin_page,
    "kinds.md": kinds.page,
    "words.md": words.page,
}
NOTICE = "<!-- Written by `python -m docs.generate`. Edit the code, not this page. -->"

folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "reference"
for name, paragraphs in PAGES.items():
    (folder / name).write_text("\n\n".join([NOTICE, *paragraphs()]) + "\n", encoding="utf-8", newline="\n")
