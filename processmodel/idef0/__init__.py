"""IDEF0 models: read, checked, and lowered to the process graph. Private to repairsim."""

from processmodel.idef0.lowering import feedback_names as feedback_names
from processmodel.idef0.lowering import lower as lower
from processmodel.idef0.lowering import lower_for as lower_for
from processmodel.idef0.model import Idef0Model as Idef0Model
from processmodel.idef0.reader import read as read
from processmodel.idef0.reader import recognises as recognises
from processmodel.idef0.rules import check as check
