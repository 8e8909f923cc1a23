"""The workbench answers its own page alone, and opens no file that a request names."""

import socket

import pytest
from examples import STUDIES
from workbench.client import CANARY, WALL, Client

import optiwall
from optiwall import limits
from optiwall.workbench import server, uploads
from tools.browser import workbench

NAMES = ["canary", "canary.toml", "./canary.json", "{home}/canary.csv"]


def test_it_listens_on_loopback_alone():
    with server._listener(0) as listener:
        assert (listener.family, listener.getsockname()[0]) == (socket.AF_INET, "127.0.0.1")


def test_a_port_in_use_or_out_of_range_is_bad_input(cli, client):
    assert f"port {client.port} cannot be used" in cli("app", "--port", client.port).error
    assert "70000 is not possible" in cli("app", "--port", 70000).error


def test_without_a_port_it_passes_over_one_in_use(client, monkeypatch):
    monkeypatch.setattr(server, "USUAL_PORT", client.port)
    with server._listener(None) as listener:
        assert listener.getsockname()[1] != client.port


@pytest.mark.parametrize("path", ["/", "/wall/prediction", "/static/main.js", "/uploads"])
@pytest.mark.parametrize(
    ("header", "value", "status"),
    [
        ("Host", "localhost:{port}", 200),
        ("Origin", "http://127.0.0.1:{port}", 200),
        ("Host", "example.invalid:{port}", 403),
        ("Host", "127.0.0.1.example.invalid:{port}", 403),
        ("Host", "127.0.0.1:1", 403),
        ("Origin", "http://example.invalid", 403),
        ("Origin", "http://127.0.0.1:1", 403),
        ("Origin", "null", 403),
    ],
)
def test_only_its_own_host_and_origin_are_answered(client, path, header, value, status):
    body = b"x" if path == "/uploads" else None
    reply = client.send(path, body=body, headers={header: value.format(port=client.port)})
    assert reply.status == status
    assert "default-src 'self'" in reply.headers["Content-Security-Policy"]


def test_another_site_may_link_to_a_page_but_start_no_work(client):
    headers = {"Sec-Fetch-Site": "cross-site"}
    assert client.send("/wall", WALL, headers=headers).status == 200
    assert client.send("/wall/prediction", WALL, headers=headers).status == 403
    assert client.send("/wall/prediction/report.html", WALL, headers=headers).status == 403


@pytest.mark.parametrize("name", NAMES)
def test_no_field_names_a_file(client, home, name):
    refit = {"analysis": "refit", "file": client.upload("walls.csv", "a,b\n1,2\n")}
    for path, fields, keys in (
        ("/design/search", {"target": 50}, "catalogue study rooms rooms_file market code"),
        ("/wall/prediction", WALL, "catalogue rooms rooms_file method"),
        ("/wall/spacing", WALL | {"spacing": "yes"}, "catalogue rooms rooms_file method market"),
        ("/laboratory/analysis", refit, "file catalogue market"),
    ):
        for key in keys.split():
            asked = fields | {key: name.format(home=home)}
            ((field, message),) = client.problems(path, asked).items()
            assert field == key
            assert "is not here" in message or f"unknown {key}" in message
            reply = client.send(f"{path}/report.html", asked)
            assert (reply.status, reply.text) == (400, message)


@pytest.mark.parametrize("key", ["storage", "save", "out", "workers"])
def test_no_field_names_a_place_to_write(client, home, key):
    problems = client.problems("/design/search", {"target": 50, key: "written.journal"})
    assert f"unknown field '{key}'" in problems[""]
    assert not (home / "written.journal").exists()


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("key", ["catalogue", "method", "market", "code", "rooms"])
def test_an_uploaded_study_names_no_file(client, home, key, name):
    ticket = client.upload("mine.toml", f"target = 50\n{key} = '{name.format(home=home)}'")
    message = client.problems("/design/search", {"study": ticket})["study"]
    assert message.startswith(f"mine.toml, {key}: ")
    assert "opens no file" in message
    assert CANARY not in message


def test_an_uploaded_study_names_no_storage_and_is_no_measurement(client):
    ticket = client.upload("mine.toml", "target = 50\nstorage = 'written.journal'")
    message = client.problems("/design/search", {"study": ticket})["study"]
    assert message.startswith("mine.toml: unknown key 'storage'")
    assert "is no table" in client.problems("/laboratory/analysis", {"file": ticket})["file"]


@pytest.mark.parametrize("path", ["/static/../server.py", "/static/%2e%2e/server.py", "/canary"])
def test_only_its_own_files_are_served(client, path):
    assert client.send(path).status == 404


def test_the_size_limits_hold(client):
    announced = {"Content-Length": str(limits.FILE_BYTES + 1)}
    assert client.send("/uploads", body=b"", headers=announced).status == 413
    ticket = client.upload("long.toml", b"#" * (limits.SETTINGS_FILE_BYTES + 1))
    message = client.problems("/design/search", {"study": ticket})["study"]
    assert message.startswith("long.toml: is over the limit")


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("../../canary", "canary"),
        ("C:\\data\\Prüfung 3.csv", "Prüfung 3.csv"),
        ("..", "upload"),
        ("--out=x.csv", "out=x.csv"),
        ("a\0\n.csv", "a\ufffd_.csv"),
        ("墙" * 200 + ".csv", "墙" * 41 + ".csv"),
    ],
)
def test_an_uploads_name_cannot_leave_its_folder(tmp_path, given, kept):
    store = uploads.Uploads(tmp_path)
    path = store.path(store.add(given, b"1"))
    assert (path.parent.parent, path.name, path.read_bytes()) == (tmp_path, kept, b"1")


@pytest.mark.parametrize(("limit", "most"), [("MOST_FILES", 2), ("MOST_BYTES", 25)])
def test_the_upload_longest_unused_makes_room(tmp_path, monkeypatch, limit, most):
    monkeypatch.setattr(uploads, limit, most)
    store = uploads.Uploads(tmp_path)
    first, second = store.add("a.csv", b"a" * 10), store.add("b.csv", b"b" * 10)
    store.path(first)
    store.add("c.csv", b"c" * 10)
    assert sorted(path.name for path in tmp_path.rglob("*.csv")) == ["a.csv", "c.csv"]
    with pytest.raises(optiwall.InputError, match=r"^b\.csv: is not here.*Choose the file again"):
        store.path(second)
    assert store.add("b.csv", b"b" * 10) == second


def test_no_temporary_path_is_shown(client, home):
    good = client.upload("meter.csv", (STUDIES / "iso717_example.csv").read_bytes())
    bad = client.problems("/laboratory/analysis", {"file": client.upload("bad.csv", "a,b\n1,2")})
    assert bad["file"].startswith("bad.csv")
    for text in (
        client.words("/laboratory/analysis", {"file": good}),
        client.download("/laboratory/analysis/report.html", {"file": good}),
    ):
        assert "meter.csv" in text
        assert "optiwall-" not in text
        assert str(home) not in text


def test_uploads_are_deleted_when_it_stops(tmp_path):
    with workbench(tmp_path, {"TMPDIR": str(tmp_path)}) as address:
        Client(address).upload("mine.csv", "1")
        assert list(tmp_path.rglob("mine.csv"))
    assert not list(tmp_path.rglob("mine.csv"))
