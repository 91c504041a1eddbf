import pytest
import yaml

from tests.support.files import write
from warehouse.cli import main


@pytest.fixture
def inspect(tmp_path, monkeypatch, capsys):
    """The draft as text and as YAML. A file whose content is None is there already."""

    def run(files):
        write(tmp_path, {name: content for name, content in files.items() if content is not None})
        monkeypatch.chdir(tmp_path)
        assert main(["inspect", *files]) == 0
        text = capsys.readouterr().out
        return text, yaml.safe_load(text) or {}

    return run
