from django.urls import path

from ems_field.command import views

app_name = "command"
urlpatterns = [
    path("", views.board, name="board"),
    path("alarms/", views.alarms, name="alarms"),
    path("whereabouts/", views.whereabouts, name="whereabouts"),
    path("<uuid:request_id>/act/", views.act, name="act"),
    path("<uuid:request_id>/heard/<int:event_id>/", views.heard, name="heard"),
    path("<uuid:request_id>/landing-zone/", views.landing_zone, name="landing_zone"),
]
