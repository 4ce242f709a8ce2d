schema_type: dataframe
description: A row of ``statistics.csv``. ``_low`` and ``_high`` bound a 95 % confidence
  interval.
columns:
  dataset:
    dtype: str
  by:
    dtype: str
    checks:
      isin:
      - all
      - polarity
      - adduct
      - class
  group:
    dtype: str
  n:
    dtype: int64
    checks:
      greater_than_or_equal_to: 1
  mean_bias_pct:
    dtype: float64
    nullable: true
  mean_bias_low_pct:
    dtype: float64
    nullable: true
  mean_bias_high_pct:
    dtype: float64
    nullable: true
  sd_bias_pct:
    dtype: float64
    nullable: true
  sd_bias_low_pct:
    dtype: float64
    nullable: true
  sd_bias_high_pct:
    dtype: float64
    nullable: true
  mean_abs_bias_pct:
    dtype: float64
    nullable: true
  mean_abs_bias_low_pct:
    dtype: float64
    nullable: true
  mean_abs_bias_high_pct:
    dtype: float64
    nullable: true
  p95_abs_bias_pct:
    dtype: float64
    nullable: true
  p95_abs_bias_low_pct:
    dtype: float64
    nullable: true
  p95_abs_bias_high_pct:
    dtype: float64
    nullable: true
  within_1_pct:
    dtype: float64
    nullable: true
  within_1_low_pct:
    dtype: float64
    nullable: true
  within_1_high_pct:
    dtype: float64
    nullable: true
  within_2_pct:
    dtype: float64
    nullable: true
  within_2_low_pct:
    dtype: float64
    nullable: true
  within_2_high_pct:
    dtype: float64
    nullable: true
  lower_limit_pct:
    dtype: float64
    nullable: true
  upper_limit_pct:
    dtype: float64
    nullable: true
  pearson_r:
    dtype: float64
    nullable: true
  pearson_r_low:
    dtype: float64
    nullable: true
  pearson_r_high:
    dtype: float64
    nullable: true
  trend_slope:
    dtype: float64
    nullable: true
  trend_slope_low:
    dtype: float64
    nullable: true
  trend_slope_high:
    dtype: float64
    nullable: true
  trend_intercept_pct:
    dtype: float64
    nullable: true
  trend_p:
    dtype: float64
    nullable: true
