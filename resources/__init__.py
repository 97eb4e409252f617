"""Example models, section catalogues and icons."""
