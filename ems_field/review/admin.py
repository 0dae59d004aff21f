"""Django finds admin pages only through this module."""

from ems_field.review import (
    case_admin,
    decision_admin,
    outcome_admin,
    policy_admin,
    refusal_admin,
    report_admin,
)

__all__ = ["case_admin", "decision_admin", "outcome_admin", "policy_admin", "refusal_admin", "report_admin"]
