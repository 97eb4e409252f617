from tests.designer.window.conftest import app, launch

__all__ = ["app", "launch"]
