"""Studies on disk."""

from projects.store.damage import DamagedStudy
from projects.store.files import Loaded, changed_on_disk, load_study, save_study, update_study

__all__ = ["DamagedStudy", "Loaded", "changed_on_disk", "load_study", "save_study", "update_study"]
