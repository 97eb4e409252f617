"""An objective and constraints as formulas."""

from projects.model import DesignModel


class OptimizationModel(DesignModel):
    kind: str = "optimization"
