"""The reporting recommendations of Gabelica et al. 2019 (doi:10.1002/mas.21585), applied to a measurement."""
