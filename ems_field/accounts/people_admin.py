"""Adds inviting and signing out to admin's pages for people."""

import logging
from typing import Any

import qrcode
from django.conf import settings
from django.contrib import admin, messages
from django.contrib.auth.forms import AdminUserCreationForm
from django.core.exceptions import PermissionDenied
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path, reverse
from django.utils import timezone
from django.utils.safestring import SafeString
from qrcode.image.svg import SvgPathFillImage

from ems_field.accounts import invitations
from ems_field.accounts.devices import sign_out_everywhere
from ems_field.agencies.admin import PersonAdmin, manageable_people
from ems_field.agencies.models import Person
from ems_field.agencies.people import shared_addresses
from ems_field.errors import RefusedError

logger = logging.getLogger(__name__)

# As many as a mail server takes before the proxy gives up on the page.
INVITED_AT_ONCE = 100


@admin.action(description="Sign out everywhere, and stop notifications")
def sign_out_people(page: admin.ModelAdmin[Person], request: HttpRequest, people: QuerySet[Person]) -> None:
    for person in people:
        sign_out_everywhere(person=person)
        page.log_change(request, person, "Signed out everywhere.")
    page.message_user(request, f"People signed out everywhere: {len(people)}.")


@admin.action(description="Invite to choose a password")
def invite_people(page: admin.ModelAdmin[Person], request: HttpRequest, people: QuerySet[Person]) -> Any:
    return _to_inviting(list(invitations.invitable(people)[:INVITED_AT_ONCE]) or list(people[:1]))


def _to_inviting(people: list[Person]) -> HttpResponse:
    chosen = "&".join(f"person={person.pk}" for person in people)
    return redirect(f"{reverse('admin:agencies_person_invite')}?{chosen}")


def _qr_code(link: str) -> SafeString:
    return SafeString(qrcode.make(link, image_factory=SvgPathFillImage).to_string(encoding="unicode"))


def _is_uninvited(person: Person) -> bool:
    return not (hasattr(person, "invitation") or person.last_login)


def _standing(person: Person) -> str:
    invitation = getattr(person, "invitation", None)
    if invitation is None:
        return "Not invited" if _is_uninvited(person) else "Uses single sign-on"
    if not invitations.is_open(invitation):
        return "Link no longer works"
    return f"Link works until {timezone.localtime(invitation.expires_at):%Y-%m-%d %H:%M}"


class NewPersonForm(AdminUserCreationForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["usable_password"]
        field.label, field.initial = "Password", "false"
        field.choices = [("false", "They choose it"), ("true", "Type it now")]
        field.help_text = "After saving, you can email or print a link. Single sign-on needs neither."

    def validate_passwords(self, *args: Any, **kwargs: Any) -> None:
        if self.cleaned_data.get("password1"):
            self.cleaned_data["usable_password"] = "true"
        super().validate_passwords(*args, **kwargs)


class InvitingPersonAdmin(PersonAdmin):
    actions = [invite_people, sign_out_people]
    add_form = NewPersonForm
    change_list_template = "accounts/person_list.html"

    def get_urls(self) -> list[URLPattern]:
        inviting = path(
            "invite/", self.admin_site.admin_view(self.invite_view), name="agencies_person_invite"
        )
        return [inviting, *super().get_urls()]

    def response_add(self, request: HttpRequest, obj: Person, post_url_continue: str | None = None) -> Any:
        response = super().response_add(request, obj, post_url_continue)
        is_finished = not {"_addanother", "_popup"} & request.POST.keys()
        return _to_inviting([obj]) if is_finished and not obj.has_usable_password() else response

    def _email(self, request: HttpRequest, people: list[Person], origin: str) -> None:
        sent = 0
        for person in people:
            try:
                invitations.email_invitation(person=person, origin=origin)
            except RefusedError as refusal:
                self.message_user(request, refusal.message, messages.WARNING)
            except OSError:
                logger.exception("An invitation was not sent. Check EMS_FIELD_EMAIL_URL")
                words = f"The mail server did not take the email to {person.username}, so no more were tried."
                self.message_user(request, f"{words} Print links instead.", messages.ERROR)
                break
            else:
                sent += 1
                self.log_change(request, person, "Invited by email.")
        if sent:
            self.message_user(request, f"Invitations emailed: {sent}.")

    def invite_view(self, request: HttpRequest) -> HttpResponse:
        if not self.has_change_permission(request):
            raise PermissionDenied
        waiting = invitations.invitable(manageable_people(request)).select_related("invitation", "agency")
        given = (request.POST if request.method == "POST" else request.GET).getlist("person")
        ids = [int(each) for each in given if each.isdecimal() and len(each) < 18]
        chosen = list(waiting.filter(pk__in=ids)[:INVITED_AT_ONCE])
        origin = settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")
        context = {**self.admin_site.each_context(request), "title": "Invite people", "opts": self.opts}
        if request.method != "POST":
            uninvited_first = (
                F(name).asc(nulls_first=True) for name in ("last_login", "invitation__made_at")
            )
            shown = chosen if given else waiting.order_by(*uninvited_first, "username")[:INVITED_AT_ONCE]
            rows = [(person, _standing(person), bool(given) or _is_uninvited(person)) for person in shown]
            more = 0 if given else waiting.count() - len(rows)
            context |= {"rows": rows, "more": more, "shared": shared_addresses()}
            return TemplateResponse(request, "accounts/invite.html", context)
        if not chosen:
            self.message_user(request, "Choose at least one person.", messages.WARNING)
        elif "print" in request.POST:
            links = [invitations.invitation_link(person=person, origin=origin) for person in chosen]
            for person in chosen:
                self.log_change(request, person, "Invited by a printed link.")
            slips = zip(chosen, links, map(_qr_code, links), strict=True)
            return TemplateResponse(request, "accounts/invitation_slips.html", context | {"slips": slips})
        else:
            self._email(request, chosen, origin)
        return redirect("admin:agencies_person_invite")
