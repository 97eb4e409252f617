"""The equations kind in the window."""

from designer.equations.editor import EquationsEditor
from designer.equations.picture import EquationsPicture

EDITOR = EquationsEditor
PICTURE = EquationsPicture
