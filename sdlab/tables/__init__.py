"""A user's file -> a typed table -> a standardised design matrix.

table = read_table(Path("houses.csv"), "houses.csv")
plan = plan_columns(table, "price")
encoder = Encoder.fit(table, plan, plan.rows)
X, y = encoder.matrix(table, plan.rows), encoder.target(table, plan.rows)
X_new = encoder.matrix(read_table(Path("new.csv"), "new.csv", like=encoder.hints))
"""

from sdlab.tables.design.encoder import Encoder
from sdlab.tables.design.plan import ColumnPlan, Plan, Role, plan_columns
from sdlab.tables.export import safe_csv
from sdlab.tables.limits import LIMITS
from sdlab.tables.notes import Note
from sdlab.tables.options import ReadHints, ReadOptions
from sdlab.tables.parsing.reading import Parts, list_parts, read_table, table_from_frame
from sdlab.tables.parsing.storing.table import Table
from sdlab.tables.parsing.typing.columns import Column

__all__ = [
    "LIMITS",
    "Column",
    "ColumnPlan",
    "Encoder",
    "Note",
    "Parts",
    "Plan",
    "ReadHints",
    "ReadOptions",
    "Role",
    "Table",
    "list_parts",
    "plan_columns",
    "read_table",
    "safe_csv",
    "table_from_frame",
]
