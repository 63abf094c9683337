"""From doses to immunity, for `immunity`, `beds`, `drivers` and `vaccine-pass`."""
