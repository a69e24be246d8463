"""A specification sheet for each exchanger, in TEMA's order, as a workbook."""

from htmodels.reports.datasheet.book import refuse_without_datasheet, write_datasheet

__all__ = ["refuse_without_datasheet", "write_datasheet"]
