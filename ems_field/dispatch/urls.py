from django.urls import path

from ems_field.dispatch import views

app_name = "dispatch"
urlpatterns = [
    path("", views.board, name="board"),
    path("<uuid:request_id>/again/", views.again, name="again"),
    path("<uuid:request_id>/amend/", views.amend, name="amend"),
    path("<uuid:request_id>/amend/advice/", views.advice),
    path("new/", views.start, name="start"),
    path("new/advice/", views.advice),
    path("aircraft/<int:aircraft_id>/", views.aircraft_status, name="aircraft"),
    path("aircraft/<int:aircraft_id>/out/", views.out_of_service, name="out_of_service"),
    path("aborts/", views.aborts, name="aborts"),
    path("aborts/<uuid:request_id>/", views.report_abort, name="report_abort"),
    path("zones/", views.zones, name="zones"),
]
