"""The truss's editor and picture, for the window."""

from designer.truss.editor import TrussEditor
from designer.truss.picture import TrussPicture

EDITOR = TrussEditor
PICTURE = TrussPicture
