"""Alignment of ion-mobility separations by a single value (SVA) or by dynamic time warping (DTW). Private."""
