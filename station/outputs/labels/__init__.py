"""Release labels and hold tags in ZPL, the printers that take them, and barcodes for paper."""
