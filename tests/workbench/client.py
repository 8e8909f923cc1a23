"""Requests to the tests' own workbench, without a browser."""

import html
import json
from http.client import HTTPConnection
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

CANARY = "tweet_tweet"
WALL = {
    "leaf_a": "2x12.5 gypsum",
    "leaf_b": "12.5 gypsum",
    "framing": "steel",
    "stud_depth_mm": 75,
    "stud_spacing_mm": 600,
}


class Reply(NamedTuple):
    status: int
    headers: dict
    text: str


class Client:
    def __init__(self, address):
        self.port = urlsplit(address).port

    def send(self, path, fields=None, body=None, headers=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        target = f"{path}?{urlencode(fields or {}, doseq=True)}"
        connection.request("GET" if body is None else "POST", target, body, headers or {})
        response = connection.getresponse()
        reply = Reply(response.status, dict(response.headers), response.read().decode())
        connection.close()
        return reply

    def upload(self, name, content):
        body = content.encode() if isinstance(content, str) else content
        return json.loads(self.send("/uploads", {"name": name}, body).text)["ticket"]

    def view(self, path, fields):
        reply = self.send(path, fields)
        assert reply.status == 200, reply.text
        return json.loads(reply.text.partition("\n")[0])

    def words(self, path, fields):
        answer = self.view(path, fields)
        assert "html" in answer, answer
        return html.unescape(answer["html"])

    def problems(self, path, fields):
        return {each["field"]: each["message"] for each in self.view(path, fields)["problems"]}

    def download(self, path, fields):
        reply = self.send(path, fields)
        assert reply.status == 200, reply.text
        assert reply.headers["Content-Disposition"].startswith("attachment")
        return reply.text
