"""A step of the build: copy into the package the two pages of docs/ that every bundle holds."""

import os

from setuptools.command.build_py import build_py

PAGES = ["docs/certificate-format.md", "docs/soundness.md"]


class BuildWithPages(build_py):
    def run(self) -> None:
        super().run()
        if self.editable_mode:  # which reads the pages where they are
            return
        self.mkpath(os.path.join(self.build_lib, "certsep", "docs"))
        for page in PAGES:
            self.copy_file(page, os.path.join(self.build_lib, "certsep", page))

    def get_source_files(self) -> list[str]:
        """What a source distribution must hold."""
        return [*super().get_source_files(), *PAGES, "docs/build_pages.py"]
