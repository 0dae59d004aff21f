"""A commander or a dispatcher at their board, without a browser."""

from datetime import timedelta
from html import unescape
from uuid import uuid4

from django.test import Client
from django.utils import timezone
from django.utils.html import strip_tags
from playwright.sync_api import expect

from ems_field.console.rows import ENDED
from ems_field.dispatch.queue import WITH_THE_COMMANDER

# In a browser: counts the alarm's tones in `window.tones`.
COUNT_TONES = """() => {
  window.tones = 0;
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (at) { window.tones++; start.call(this, at); };
}"""


class Board:
    def __init__(self, person):
        self.client = Client()
        self.client.force_login(person)
        self.path = "/command/" if person.role == "commander" else "/dispatch/"

    def rows(self):
        """Every row in the lists, in order, by the id of its request."""
        shown = self.client.get(self.path).context
        return {str(row.id): row for row in (*shown["queue"].rows, *shown["others"].rows)}

    def open(self, request_id):
        return self.client.get(self.path, {"chosen": request_id})

    def card(self, request_id):
        [card] = self.open(request_id).context["cards"]
        assert str(card["id"]) == request_id
        return card

    def _to_work_on(self):
        return [one for one, row in self.rows().items() if row.section not in (ENDED, WITH_THE_COMMANDER)]

    def cards(self):
        """Each request that this person can work on, opened in turn."""
        return {request_id: self.card(request_id) for request_id in self._to_work_on()}

    def text(self, path=""):
        """All that a page says. Of the board, that is with each request opened in turn."""
        opened = [] if path else [self.open(request_id) for request_id in self._to_work_on()]
        html = " ".join(page.text for page in opened or [self.client.get(self.path + path)])
        return " ".join(unescape(strip_tags(html)).split())

    def offers(self, request_id):
        return {offer.aircraft.name: offer for offer in self.card(request_id)["offers"]}

    def press(self, card, action, **fields):
        shown = {"seen": len(card["events"]), "waiting": card["waiting"], "news": card.get("last_news") or ""}
        return self.client.post(f"/command/{card['id']}/act/", {"action": action, **shown, **fields})

    def tap(self, request_id, action, /, **fields):
        response = self.press(self.card(request_id), action, **fields)
        assert response.status_code == 204, response.text

    def start(self, **fields):
        request_id = str(uuid4())
        response = self.client.post("/dispatch/new/", {"id": request_id, "origin": "radio", **fields})
        assert response.status_code == 302, response.context["form"].errors
        return request_id


def choose(page, request_id):
    """In a browser: opens a request from the list."""
    page.locator(f"#q-{request_id}").click()
    expect(page.locator("article")).to_have_id(f"r-{request_id}")


def type_keys(page, keys):
    """In a browser: once the board has been still for long enough to have been read."""
    expect(page.locator("#live:is(.unread, .choosing, .settling)")).to_have_count(0)
    page.keyboard.type(keys)


def let_pass(monkeypatch, **span):
    now = timezone.now
    monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(**span))
