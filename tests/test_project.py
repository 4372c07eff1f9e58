import re
import tomllib

import yaml
from conftest import ROOT

import mbdp


def test_conda_and_pip_ask_for_the_same_packages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = sum(project["optional-dependencies"].values(), project["dependencies"])
    wanted += ["python" + project["requires-python"], "pip", "--editable ."]
    assert sorted(conda + pip["pip"]) == sorted(wanted)


def test_links_in_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("notebooks/*.ipynb")]:
        for target in re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_every_option_is_documented():
    manual = (ROOT / "docs" / "library.md").read_text("utf-8")
    for name, kind in mbdp.ALGORITHMS.items():
        assert [word for word in [name, *kind.defaults()] if f"`{word}`" not in manual] == []
