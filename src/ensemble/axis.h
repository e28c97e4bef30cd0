// What is known of a column's codes before any outcome is seen.
#pragma once

#include <vector>

#include "ensemble/coded_table.h"

namespace causalit::ensemble {

struct Axis {
  // A line, a square, and cosines of rising frequency.
  static constexpr int kBasisSize = 10;

  // `centres` has the mean value of each code from 1.
  Axis(const CodedColumn& column, int size, const Values& centres);

  int count;
  bool ordered;
  // The standardised centres, by code; 0 for missing values and for a factor.
  Values position;
  // Codes that divide the rows about evenly, from the first to the last.
  std::vector<int> knots;
  // `count` rows by kBasisSize columns, or empty with too few codes to curve.
  Values basis;
};

}  // namespace causalit::ensemble
