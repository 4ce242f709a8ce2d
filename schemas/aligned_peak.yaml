schema_type: dataframe
description: '``peaks.csv``: the peaks of the aligned sum. With a list of ions, its
  rows and columns come first.'
columns:
  peak:
    description: the rank in order of arrival
    dtype: Int64
    nullable: true
  scan:
    description: the centroid of the upper half
    dtype: float64
    nullable: true
  arrival_time_ms:
    dtype: float64
    nullable: true
    required: false
  mz:
    description: of the tallest ion under the peak
    dtype: float64
    nullable: true
    checks:
      greater_than: 0
    required: false
  fwhm:
    description: in scans; blank if neither flank falls to half height
    dtype: float64
    nullable: true
    checks:
      greater_than: 0
  resolving_power:
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  resolving_power_before:
    description: in the unaligned sum
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  resolving_power_single:
    description: the median of single separations
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  signal_to_noise:
    description: blank if the baseline has no noise
    dtype: float64
    nullable: true
  intensity:
    description: the height above the baseline
    dtype: float64
    nullable: true
  area:
    description: the counts above the baseline
    dtype: float64
    nullable: true
