"""What a study and its results show in a notebook. Neither draws a chart, so both show at once."""

from __future__ import annotations

from repairsim.drawing.idef0 import idef0_sheets
from repairsim.drawing.process import process_svg
from repairsim.language import language
from repairsim.report import closing
from repairsim.report.decision import decision
from repairsim.report.diagram import idef0_of
from repairsim.report.document import Diagram, Document, Section
from repairsim.report.page import framed
from repairsim.report.run import headlines
from repairsim.results import Results
from repairsim.study import Study


def results_html(results: Results) -> str:
    say, study = language("en"), results.study
    compared = Section(say("Scenarios"), headlines(results, say))
    sections = [decision(results, say), compared, closing.assumptions(study, results.warnings, say)]
    subtitle = closing.run_line(study, results.seed, results.replications, say)
    return framed(Document(study.name, subtitle, say, sections))


def study_html(study: Study) -> str:
    say = language("en")
    if study.model.lowered and (found := idef0_of(study, study.model)):
        pictures = [svg for _, svg in idef0_sheets(found[0], {}, found[1], {})]
    else:
        pictures = [process_svg(study.model)]
    drawn = Section(say("The process"), [Diagram("", svg) for svg in pictures])
    subtitle = f"{say('Scenarios')}: {say.quoted(study.scenarios)}."
    return framed(
        Document(study.name, subtitle, say, [drawn, closing.assumptions(study, study.warnings, say)])
    )
