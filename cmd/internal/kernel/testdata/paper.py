"""nbclient runs the paper's notebook, and nbformat checks what comes of it."""
import os
import unittest

import nbclient
import nbformat


class Paper(unittest.TestCase):
    def test_paper(self):
        cells = [nbformat.v4.new_code_cell(source) for source in os.environ["CELLS"].split("\f")]
        book = nbformat.v4.new_notebook(cells=cells)
        nbclient.NotebookClient(book, kernel_name="wardrop", timeout=60).execute()
        nbformat.validate(book)
        self.assertEqual(book.metadata.language_info.name, "go")
        shown = [o.data for c in book.cells for o in c.outputs if "data" in o]
        self.assertTrue(all("text/plain" in data for data in shown))
        markup = [data.get("text/html", "") for data in shown]
        charts = [m for m in markup if "<figure" in m]
        self.assertGreater(len(charts), 1)
        self.assertEqual(sum("DecompressionStream" in m for m in charts), 1)
        self.assertTrue(any("<table" in m for m in markup))
