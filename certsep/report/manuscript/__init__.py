"""The parts of the document that `certsep.report.manuscript.latex` puts together."""
