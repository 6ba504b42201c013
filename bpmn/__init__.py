"""BPMN 2.0 XML to the process graph, with diagram positions and embedded simulation data.

Private to repairsim: use `repairsim.read_model`.
"""

from bpmn.reader import read as read
from bpmn.simdata import embedded as embedded
from bpmn.writer import write as write
