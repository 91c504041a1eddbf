"""Where the user's own Prefect server may be named. No server is started or called."""

import os

import pytest

from flows.server import _user_has_server

URL = "http://127.0.0.1:4200/api"
PROFILES = f'active = "mine"\n[profiles.mine]\nPREFECT_API_URL = "{URL}"\n'


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, False),
        ({".env": f"PREFECT_API_URL={URL}"}, True),
        ({".env": f"A=1\r\nexport PREFECT_API_URL='{URL}' # ours\r\n"}, True),
        ({".env": f"# PREFECT_API_URL={URL}\nPREFECT_API_URL=\n"}, False),
        ({"prefect.toml": f'api.url = "{URL}"'}, True),
        ({"pyproject.toml": f'[tool.prefect]\napi.url = "{URL}"'}, True),
        ({"pyproject.toml": "[tool.ruff]\nline-length = 1", "prefect.toml": "broken ["}, False),
        ({"profiles.toml": PROFILES}, True),
        ({"profiles.toml": PROFILES.replace('"mine"', '"other"')}, False),
        ({".env": "PREFECT_PROFILES_PATH=elsewhere.toml", "elsewhere.toml": PROFILES}, True),
    ],
)
def test_every_place_that_prefect_reads(tmp_path, monkeypatch, files, expected):
    for name in [name for name in os.environ if name.startswith("PREFECT_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    assert _user_has_server() is expected
