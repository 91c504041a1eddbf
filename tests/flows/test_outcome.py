"""The alarm of a failed run arrives, or its failure is told with the cause."""

import json
import socket

import pytest

from flows.outcome import failure_reported, last_outcome
from tests.support.mock_server import mock_server
from tests.support.workspaces import make_workspace
from warehouse.errors import LgdError

PATH = "/hooks/secret-token"


@pytest.fixture
def fail(tmp_path, monkeypatch):
    """Fail a run, and return what was said of its alarm."""

    def run(address, **alarm):
        monkeypatch.setenv("HOOK", address)
        monkeypatch.setenv("no_proxy", "*")
        workspace, said = make_workspace(tmp_path, {"on_failure": alarm or {"webhook_env": "HOOK"}}), []
        with pytest.raises(LgdError, match="a bad row"), failure_reported(workspace, said.append):
            raise LgdError("a bad row")
        assert "".join(said).removeprefix("warning: ") == last_outcome(workspace).get("alarm_error", "")
        assert "secret-token" not in str(said) and "127.0.0.1" not in str(said)
        return "".join(said)

    return run


@pytest.mark.parametrize("status", [301, 307, 308])
def test_a_webhook_that_has_moved_gets_the_alarm(fail, status):
    with mock_server(200, {PATH: (status, {"Location": "/new"}, "")}) as (address, requests):
        assert fail(address + PATH) == ""
    method, path, body = requests[-1]
    assert (method, path, json.loads(body)["error"]) == ("POST", "/new", "a bad row")


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((400, {}, f"no_text at {PATH}"), "it answered 400, saying 'no_text at /hooks/***'"),
        ((503, {}, ""), "it answered 503."),
        ((301, {}, ""), "it answered 301."),
        ((302, {"Location": "/sign-in"}, ""), "it answered 302, a redirect that is not followed"),
        ((301, {"Location": PATH}, ""), "redirects without end"),
    ],
)
def test_any_other_answer_is_told(fail, answer, cause):
    with mock_server(200, {PATH: answer}) as (address, requests):
        assert cause in fail(address + PATH)
    assert {request[:2] for request in requests} == {("POST", PATH)}


def test_the_alarm_does_not_follow_to_another_host(fail):
    with mock_server(200) as (other, received):
        moved = {PATH: (301, {"Location": other.replace("127.0.0.1", "localhost")}, "")}
        with mock_server(200, moved) as (address, _):
            assert "301, a redirect that is not followed" in fail(address + PATH)
    assert received == []


def test_an_alarm_that_cannot_be_sent(fail):
    assert "holds no address" in fail("")
    assert "it ended with status 1" in fail("", command="false")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "Connection refused" in fail(f"http://127.0.0.1:{deaf.getsockname()[1]}{PATH}")
