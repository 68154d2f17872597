import nbformat
import pytest

from tools import assignments


@pytest.fixture(scope="session")
def templates(tmp_path_factory):
    """The student copy of each assignment."""
    copies = assignments.write(tmp_path_factory.mktemp("student-copies"))
    return {path.stem: nbformat.read(path, 4) for path in copies}
