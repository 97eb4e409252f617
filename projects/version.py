"""The version of Kingpost, recorded in every run."""

VERSION = "0.1.0"
