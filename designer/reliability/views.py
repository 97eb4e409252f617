"""What the window shows for a reliability model."""

from designer.reliability.editor import ReliabilityEditor
from designer.reliability.picture import ReliabilityPicture

EDITOR, PICTURE = ReliabilityEditor, ReliabilityPicture
