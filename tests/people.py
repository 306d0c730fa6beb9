"""Accounts for tests, and clients that are logged in."""

import base64
import email
import email.policy
import json
import re

import msgspec
from webtest import TestApp

from interpi.core.accounts.model import Account
from interpi.core.entities.access import Role
from interpi.core.web.app import make_app

PASSWORD = "Správné heslo č. 1"


def add_account(base, login, role=None, **details):
    """The role is the login's first word. Editors and institutions get the account `supervisor` as theirs."""
    role = Role(role or login.partition("-")[0])
    if role in (Role.EDITOR, Role.INSTITUTION) and "supervisor" not in details:
        details["supervisor"] = (base.accounts.table.get("supervisor") or add_account(base, "supervisor")).login
    account = Account(login=login, role=role, name=login.title(), emails=[f"{login}@example.org"], **details)
    return base.accounts.table.get(login) or base.accounts.directory.create("test", account, PASSWORD)


class Client(TestApp):
    def __init__(self, base, login=None, address="127.0.0.1", **details):
        if not hasattr(base, "app"):
            base.app = make_app(base)
        super().__init__(base.app, extra_environ={"HTTP_ACCEPT_LANGUAGE": "en", "REMOTE_ADDR": address})
        if login:
            add_account(base, login, **details)
            self.log_in(login, status=303)

    def token(self):
        return re.search(r'name="csrf_token" value="([^"]+)"', self.get("/login").text)[1]

    def send(self, address, status=None, **fields):
        pairs = [(name, v) for name, value in fields.items() for v in (value if isinstance(value, list) else [value])]
        return self.post(address, [("csrf_token", self.token()), *pairs], status=status or "*")

    def log_in(self, login, password=PASSWORD, status=None):
        return self.send("/login", status, login=login, password=password)

    def save(self, entity, status=None, **fields):
        headers = {"X-CSRF-Token": self.token(), "Accept": "application/json"}
        body = json.dumps({"entity": msgspec.to_builtins(entity), **fields})
        return self.post("/edit/save", body, headers, content_type="application/json", status=status or "*")

    @property
    def is_logged_in(self):
        return self.get("/account").status_code == 200


def kept_mail(base):
    paths = sorted((base.settings.data_dir / "mail").glob("*.eml"))
    return [email.message_from_bytes(path.read_bytes(), policy=email.policy.default) for path in paths]


def link_in(message):
    return re.search(r"https?://\S+/password/\S+", message.get_content())[0]


def log_in(page, login, password=PASSWORD):
    """In a browser."""
    if "/login" not in page.url:
        page.goto("/login")
    page.locator("[name=login]").fill(login)
    page.locator("[name=password]").fill(password)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    return page


def basic(login):
    return {"Authorization": f"Basic {base64.b64encode(f'{login}:{PASSWORD}'.encode()).decode()}"}
