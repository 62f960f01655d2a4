"""From a Budget to a Measurement: everything in a file is reduced to rows and equations."""
