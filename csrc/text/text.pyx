"""Rows of numbers from text."""

cimport numpy as cnp

cnp.import_array()

include "text/numerals.pxi"
include "text/plain_rows.pxi"
