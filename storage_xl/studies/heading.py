"""What heads every study's Results and report."""

import os
from dataclasses import dataclass
from typing import Any

from storage_xl.declare import Group, Text, declared
from storage_xl.results import Results


@dataclass(frozen=True)
class FileName(Text):
    """Also takes a Path, and a name in the quotes that Windows' "Copy as path" puts around it."""

    def _convert(self, value: Any) -> str:
        return super()._convert(os.fspath(value) if isinstance(value, os.PathLike) else value).strip('"')


PROJECT_NAME = Text("project_name", "Project", help="Heads Results and the report.", blank="none", longest=120)
CLIENT = Text("client", "Client", help="Whom the report is for.", blank="none", longest=120)
# Only the report reads these, so a workbook still runs on a computer that lacks the logo.
REPORT_GROUP = Group(
    "Report: author, logo and revision",
    (
        Text("author", "Author", help="Who prepared the report, and signs it.", blank="none", longest=120),
        FileName("logo", "Logo", help="The full path of a picture file, such as a PNG or JPEG.", blank="none"),
        Text("revision", "Revision", help="Such as B, or 2. It is on every page.", blank="none", longest=30),
    ),
    folded=True,
)


@dataclass(frozen=True)
class Heading:
    project_name: str | None = declared(PROJECT_NAME)
    client: str | None = declared(CLIENT)

    def results(self, title: str) -> Results:
        """Empty Results under this heading."""
        return Results(title, project_name=self.project_name or "", client=self.client or "")
