from django.urls import path

from ems_field.field.form_page import guided_form

app_name = "field"
urlpatterns = [
    path("", guided_form, name="form"),
]
