from django.urls import path

from ems_field.tracking import views

app_name = "tracking"
urlpatterns = [
    path("picture", views.picture, name="picture"),
    path("background", views.background, name="background"),
    path("osmand", views.osmand, name="osmand"),
]
