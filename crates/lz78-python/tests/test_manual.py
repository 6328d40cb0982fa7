"""The examples in the documentation run."""

import re
import textwrap

import pytest
from support import PACKAGE, ROOT, run_python


@pytest.mark.parametrize("page", [ROOT / "docs/python.md", PACKAGE / "README.md"])
def test_the_examples_run_in_order(page, tmp_path, monkeypatch):
    examples = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    code = "".join(map(textwrap.dedent, examples))
    assert "assert" in code
    monkeypatch.chdir(tmp_path)
    run_python(code)
