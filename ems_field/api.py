from functools import cache
from typing import Any

from ninja import NinjaAPI, Swagger
from ninja.openapi.schema import OpenAPISchema, get_schema

from ems_field.delivery.api import router as delivery
from ems_field.dispatch.api import router as dispatch
from ems_field.field.calls_api import router as calls
from ems_field.field.decisions_api import router as decisions
from ems_field.field.estimates_api import router as estimates
from ems_field.missions.api import router as missions
from ems_field.missions.api_access import BearerToken, BrowserSignIn
from ems_field.missions.api_ignored import name_ignored_fields
from ems_field.missions.api_json import LimitedParser, answer_errors_as_json
from ems_field.missions.fleet_api import router as fleet
from ems_field.refusals.api import router as refusals

# Anyone may ask for the schema, and working it out takes as long as a thousand polls.
_schema = cache(get_schema)


class _Api(NinjaAPI):
    def get_openapi_schema(self, *, path_prefix: str | None = None, path_params: Any = None) -> OpenAPISchema:
        return _schema(self, self.get_root_path(path_params or {}) if path_prefix is None else path_prefix)


api = _Api(
    title="EMS Field",
    version="1",
    description="An answer has `ignored` if the body held fields that the route does not know.",
    urls_namespace="api",
    auth=[BearerToken(), BrowserSignIn()],
    parser=LimitedParser(),
    # Left on, the page would send the schema's address to an outside validator.
    docs=Swagger(settings={"validatorUrl": None}),
)
answer_errors_as_json(api)
api.add_decorator(name_ignored_fields)
api.add_router("", missions)
api.add_router("", fleet)
api.add_router("", estimates)
api.add_router("", calls)
api.add_router("", decisions)
api.add_router("", dispatch)
api.add_router("", refusals)
api.add_router("", delivery)
