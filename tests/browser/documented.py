"""The deployment page's configurations, so that what it shows is what is tested."""

import re

from ctcore.resources import DASHBOARD_DIR


def block(beginning, replacements=()):
    """The code block that begins so, with the examples in it replaced."""
    page = (DASHBOARD_DIR / "docs" / "deployment.md").read_text(encoding="utf-8")
    (text,) = re.findall(rf"^```\w+\n({re.escape(beginning)}.*?)^```", page, re.M | re.S)
    for example, value in dict(replacements).items():
        assert example in text
        text = text.replace(example, str(value))
    return text
