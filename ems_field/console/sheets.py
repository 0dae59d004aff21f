"""A page that holds one form."""

from collections.abc import Callable, Iterable

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from pydantic import ValidationError

from ems_field.agencies.access import PageRequest
from ems_field.console.acting import in_words
from ems_field.console.live import from_console
from ems_field.errors import RefusedError


def saved(request: PageRequest, next_url: str) -> HttpResponse:
    """A page that sent its form with static/console/sending.js goes on by itself."""
    if "X-Console" in request.headers:
        return from_console(HttpResponse(status=204, headers={"Location": next_url}))
    return redirect(next_url)


def form_page(
    request: PageRequest,
    form: forms.Form,
    save: Callable[[], object],
    *,
    heading: str,
    submit: str,
    back: str,
    guidance: Iterable[str] = (),
    offers_gps: bool = False,
    template: str = "console/form.html",
) -> HttpResponse:
    """Saves a valid form and goes back. A refusal is shown on the form, with all that was typed."""
    if form.is_valid():
        try:
            save()
        except RefusedError as refusal:
            form.add_error(None, refusal.message)
        except ValidationError as error:
            form.add_error(None, in_words(error))
        else:
            return saved(request, back)
    context = {"form": form, "heading": heading, "submit": submit, "back": back, "guidance": guidance}
    return from_console(render(request, template, context | {"offers_gps": offers_gps}))
