from django.urls import path

from ems_field.ground import views

app_name = "ground"
urlpatterns = [
    path("", views.sheet, name="sheet"),
    path("advice/", views.advice, name="advice"),
    path("calls/", views.calls, name="calls"),
    path("calls/<int:pk>/", views.step, name="step"),
]
