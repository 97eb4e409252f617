from tests.designer.window.conftest import app, launch  # noqa: F401
