#!/usr/bin/env bash
# Prints one C++ unit that includes the given files of src. Most of a file's compile time goes to
# Eigen, which a unit reads once. The kernels are one text compiled twice, and are left out.
set -euo pipefail

printf '%s\n' "$@" | grep -v /kernels | sed -E 's|^(.*/)?src/(.*)|#include "\2"  // NOLINT|'
