"""Django finds admin pages only through this module."""

from ems_field.review import policy_admin

__all__ = ["policy_admin"]
