import json
import re

import jsonschema
import msgspec
import pytest

from ..entities.full import full_entity
from ..marc.samples import encoded, record
from ..people import Client
from ..support import entity, import_files, load


class Api:
    """Checks every answer against the OpenAPI document."""

    def __init__(self, base, login=None):
        self.client = Client(base, login)
        self.document = self.client.get("/api/v1/openapi.json").json
        page = login and self.client.send("/account/tokens", 200, label="test")
        self.headers = {"Authorization": f"Bearer {page.html.select_one('#secret').text}"} if login else {}

    def __call__(self, method, path, status=200, body=None, revision=None):
        headers = self.headers | ({"If-Match": f'"{revision}"'} if revision else {})
        content = body if isinstance(body, bytes) else json.dumps(msgspec.to_builtins(body)).encode()
        answer = self.client.request(
            f"/api/v1{path}", method=method, body=content * bool(body), headers=headers, status=status
        )
        described = self.document["paths"][re.sub(r"n\d{9}", "{id}", path.partition("?")[0])][method.lower()][
            "responses"
        ]
        schema = described.get(str(status), described["default"])["content"][answer.content_type]["schema"]
        jsonschema.validate(answer.json, schema | {"components": self.document["components"]})
        return answer.json


def test_the_life_of_an_entity(base):
    editor, supervisor, public = Api(base, "editor"), Api(base, "supervisor"), Api(base)
    created = editor("POST", "/entities", 201, {"entity": full_entity()})
    address = f"/entities/{created['id']}"
    public("GET", address, 404)
    created["entity"]["designations"][0]["main"] = "Changed"
    editor("PUT", address, 428, created)
    assert editor("PUT", address, 200, created, 1)["revision"] == 2
    editor("PUT", address, 412, created, 1)
    editor("POST", f"{address}/actions", 200, {"action": "submit"}, 2)
    editor("POST", f"{address}/actions", 403, {"action": "approve"}, 3)
    supervisor("POST", f"{address}/actions", 200, {"action": "approve"}, 3)
    assert [hit["id"] for hit in public("GET", "/entities?q=changed")["items"]] == [created["id"]]
    assert [each["action"] for each in editor("GET", f"{address}/history")["items"]] == [
        "create",
        "edit",
        "submit",
        "approve",
    ]
    public("GET", f"{address}/history", 401)
    (other,) = load(base, entity("Other"))
    supervisor("POST", f"{address}/actions", 200, {"action": "merge", "into": other}, 4)
    public("GET", address, 301)
    page = public("GET", "/changes?limit=1&since=2001-01-01")
    assert [(each["cancelled"], each["replaced_by"]) for each in page["items"]] == [(True, other)]
    assert public("GET", page["next"].partition("/api/v1")[2])["next"] is None


def test_a_resource_sent_back_unchanged_alters_nothing(base):
    import_files(base, encoded("mrk", [record("100 1# $aA", "667 ## $aHidden", "906 ## $aLocal")]))
    partner = Api(base, "institution")
    assert partner("PUT", "/entities/n000000001", 200, partner("GET", "/entities/n000000001"), 1)["state"] == "ir"


@pytest.mark.parametrize(
    ("method", "path", "status", "body", "cause"),
    [
        ("POST", "/entities", 422, {"entity": entity("")}, "designations.0.main"),
        ("POST", "/entities", 422, {"entity": {"class": "o"}}, "subclass"),
        ("POST", "/entities", 400, b"{", "cannot be read"),
        ("POST", "/entities", 413, bytes(4_000_001), "larger than"),
        ("GET", "/entities?query=@and", 400, None, "at character"),
        ("GET", "/entities?sort=colour", 400, None, "sort lists"),
        ("GET", "/changes?since=soon", 400, None, "ISO 8601"),
    ],
    ids=range(7),
)
def test_problems_name_their_cause(base, method, path, status, body, cause):
    assert cause in Api(base, "editor")(method, path, status, body)["detail"]


def test_only_a_standing_token_counts(base):
    api = Api(base, "editor")
    headers, api.headers = api.headers, {}
    api("POST", "/entities", 401, {"entity": entity("By cookie")})
    api.headers = headers
    api.client.get("/account/tokens").forms[2].submit(status=303)
    api("GET", "/entities", 401)
