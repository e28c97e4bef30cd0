// Gives the split statistic G of candidate splits of one node.
#pragma once

#include <cstdint>
#include <vector>

#include "types.h"

namespace causalit {

// A row in a sorted sequence: its position in the node, and whether a cut may fall just before it.
class Entry {
 public:
  Entry() = default;
  Entry(Index position, bool opens_value)
      : bits_(static_cast<std::uint32_t>(position) << 1U |
              static_cast<std::uint32_t>(opens_value)) {}

  Index position() const { return bits_ >> 1U; }
  bool opens_value() const { return (bits_ & 1U) != 0; }

 private:
  std::uint32_t bits_;
};

// Bit g is set if group g goes left.
using Subset = std::uint32_t;

// Callers pass only splits with both arms on both sides. Methods may run on several threads at
// once.
class SplitScorer {
 public:
  virtual ~SplitScorer() = default;

  // G for sending left the first cuts[i] rows of `order`, which lists all the node's rows. The cuts
  // ascend.
  virtual Vector score_cuts(const Entry* order, const std::vector<int>& cuts) const = 0;

  // G for sending left each subset of groups, where position i is in group_of[i].
  virtual Vector score_subsets(const std::vector<int>& group_of, int groups,
                               const std::vector<Subset>& subsets) const = 0;

  // Rough arithmetic operations per row of a sweep.
  virtual double work_per_row() const = 0;
};

// G = T^2 / Var(T), or 0 where either is rounding error.
class Standardiser {
 public:
  Standardiser(double negligible, double score_variance)
      : least_square_(negligible * negligible),
        least_variance_(least_square_ + 1e-14 * score_variance) {}

  double operator()(double difference, double variance) const {
    const double square = difference * difference;
    return square > least_square_ && variance > least_variance_ ? square / variance : 0;
  }

 private:
  double least_square_;
  double least_variance_;
};

}  // namespace causalit
