"""Calculation reports, as HTML and PDF."""

from projects.reports.writing import write_report

__all__ = ["write_report"]
