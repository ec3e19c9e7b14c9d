import textwrap
from pathlib import Path

import pytest

from tests.importers.drafts import Imported


@pytest.fixture(scope="session")
def run_import(cli, tmp_path_factory):
    """Import a file, or text or bytes as the contents of one."""

    def run(source, *options, name="table.csv"):
        folder = tmp_path_factory.mktemp("import")
        if not isinstance(source, Path):
            data = (
                source
                if isinstance(source, bytes)
                else textwrap.dedent(source).lstrip("\n").encode()
            )
            source = folder / name
            source.write_bytes(data)
        result = cli("import", source, "-o", folder / "draft.yaml", *options)
        return Imported(result.exit_code, result.stderr, folder / "draft.yaml")

    return run
