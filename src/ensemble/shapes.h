// One curve, as the average of several shapes, each weighted by its posterior
// probability. Where the data are weak, no shape has to be chosen.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ensemble/axis.h"

namespace causalit::ensemble {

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
ShapedCurve average_shapes(const Axis& axis, std::vector<ScoreSums> sums,
                           const ShapeChances& prior, const Values* echo);

}  // namespace causalit::ensemble
