from tests.workspace.conftest import empty, project  # noqa: F401
