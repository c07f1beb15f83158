"""What leaves the station on paper or as a file: inspection sheets, labels, yield and capability."""
