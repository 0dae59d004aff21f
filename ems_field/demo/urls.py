from django.urls import path

from ems_field.demo import views

app_name = "demo"
urlpatterns = [
    path("", views.front_page, name="front"),
    path("demo/<slug:slug>/sign-in/<slug:role>/", views.sign_in, name="sign_in"),
    path("demo/<slug:slug>/simulation/stop/", views.stop_simulation, name="stop_simulation"),
    path("demo/<slug:slug>/samples/", views.start_sample, name="start_sample"),
    path("demo/<slug:slug>/samples/<uuid:request_id>/", views.watch_sample, name="sample"),
    path("demo/<slug:slug>/samples/<uuid:request_id>/picture", views.sample_picture, name="picture"),
    path("demo/<slug:slug>/background", views.map_background, name="background"),
    path("demo/<slug:slug>/roads", views.roads, name="roads"),
]
