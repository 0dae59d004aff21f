"""A commander or a dispatcher at their board, without a browser."""

from datetime import timedelta
from html import unescape
from uuid import uuid4

from django.test import Client
from django.utils import timezone
from django.utils.html import strip_tags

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

    def cards(self):
        return {str(card["id"]): card for card in self.client.get(self.path).context["cards"]}

    def text(self, path=""):
        return " ".join(unescape(strip_tags(self.client.get(self.path + path).text)).split())

    def offers(self, request_id):
        return {offer.aircraft.name: offer for offer in self.cards()[request_id]["offers"]}

    def press(self, card, action, **fields):
        shown = {"seen": len(card["events"]), "waiting": card["waiting"], "news": card.get("last_news") or ""}
        return self.client.post(f"/command/{card['id']}/act/", {"action": action, **shown, **fields})

    def tap(self, request_id, action, /, **fields):
        response = self.press(self.cards()[request_id], action, **fields)
        assert response.status_code == 204, response.text

    def start(self, **fields):
        request_id = str(uuid4())
        response = self.client.post("/dispatch/new/", {"id": request_id, "origin": "radio", **fields})
        assert response.status_code == 302, response.context["form"].errors
        return request_id


def let_pass(monkeypatch, **span):
    now = timezone.now
    monkeypatch.setattr(timezone, "now", lambda: now() + timedelta(**span))
