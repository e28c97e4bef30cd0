// One curve, as the average of several shapes, each weighted by its posterior
// probability. Where the data are weak, no shape has to be chosen.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ensemble/axis.h"

namespace causalit::ensemble {

// The sums of a code's rows. `usual` is what `v` would be if each of them had
// the mean of all rows.
struct CodeSums {
  double z = 0;
  double v = 0;
  double usual = 0;

  void add(const CodeSums& other, double times = 1) {
    z += times * other.z;
    v += times * other.v;
    usual += times * other.usual;
  }
};

// For a factor, the lines and the smooth curve are random effects of rising
// size, and a step is one level apart from the rest. An echo is a multiple of a
// given curve.
enum Shape : std::uint8_t {
  kFlat,
  kFaintLine,
  kLine,
  kRamp,
  kStep,
  kSmooth,
  kEcho,
  kShapes
};
using ShapeChances = std::array<double, kShapes>;

struct ShapedCurve {
  Values values;  // By code, with a weighted mean of 0.
  ShapeChances chances{};
  double log_odds = 0;  // Against being flat.
};

// `sums` are by code, and divided by the dispersion, so that the variance of
// each `z` is its `v`. `echo` may be null.
ShapedCurve average_shapes(const Axis& axis, std::vector<CodeSums> sums,
                           const ShapeChances& prior, const Values* echo);

}  // namespace causalit::ensemble
