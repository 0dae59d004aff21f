from django.urls import path

from ems_field.field import device
from ems_field.field.form_page import guided_form
from ems_field.field.sheets import sheets_file
from ems_field.field.sites import sites_file

app_name = "field"
urlpatterns = [
    path("", guided_form, name="form"),
    path("sites.json", sites_file),
    path("sheets.json", sheets_file),
    path("check-in", device.check_in),
    path("worker.js", device.service_worker),
    path("manifest.json", device.manifest, name="manifest"),
]
