"""The Solvency II segments, in the order of Annexes II and XIV of Delegated Regulation 2015/35."""

from typing import Literal

Segment = Literal[
    "motor_liability",
    "other_motor",
    "marine_aviation_transport",
    "fire_property",
    "general_liability",
    "credit_suretyship",
    "legal_expenses",
    "assistance",
    "miscellaneous",
    "np_casualty",
    "np_marine_aviation_transport",
    "np_property",
    "medical_expense",
    "income_protection",
    "workers_compensation",
    "np_health",
]
