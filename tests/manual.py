import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks():
    """Each fenced block in the manual, with the words after its opening fence."""
    texts = (page.read_text(encoding="utf-8") for page in PAGES)
    return [
        found
        for text in texts
        for found in re.findall(r"^```(.+)\n([^`]*)^```", text, re.MULTILINE)
    ]
