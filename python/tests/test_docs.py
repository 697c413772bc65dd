"""The examples in the manual and in the docstrings."""

import doctest
import re
from pathlib import Path

import treeglob

DOCS = Path(__file__).parents[2] / "docs"


def run(text, name, **names):
    # A blank line in place of a fence ends the expected output, and keeps the line numbers.
    text = re.sub(r"^```.*$", "", text, flags=re.MULTILINE)
    test = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.failed == 0
    return outcome.attempted


def test_the_page_on_python():
    assert run((DOCS / "python.md").read_text("utf-8"), "python.md")


def test_the_page_on_spark(spark):
    assert run((DOCS / "spark.md").read_text("utf-8"), "spark.md", spark=spark)


def test_each_public_name_has_a_docstring_whose_examples_hold():
    public = {name: getattr(treeglob, name) for name in treeglob.__all__ if name[0] != "_"}
    documented = {"treeglob": treeglob, **public}
    assert all(each.__doc__ for each in documented.values())
    assert sum(run(each.__doc__, name, **public) for name, each in documented.items())
