from designer.optimization.editor import OptimizationEditor
from designer.optimization.picture import OptimizationPicture

EDITOR, PICTURE = OptimizationEditor, OptimizationPicture
