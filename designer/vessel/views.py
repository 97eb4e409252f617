from designer.vessel.editor import VesselEditor
from designer.vessel.picture import VesselPicture

EDITOR, PICTURE = VesselEditor, VesselPicture
