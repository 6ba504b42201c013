"""Reports: a document of sections, and its HTML and Excel forms."""
