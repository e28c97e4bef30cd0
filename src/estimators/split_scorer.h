// Finds which of some candidate splits of a node has the largest split
// statistic G.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/sort.h"
#include "base/types.h"

namespace causalit {

// Bit g is set if group g goes left.
using Subset = std::uint32_t;

inline bool contains(Subset subset, int group) {
  return (subset >> group & 1U) != 0;
}

// The cuts from `first` to `last` of a sorted sequence of all a node's rows.
// Cut k sends the first k rows left, and counts only where it falls between two
// values.
struct Cuts {
  const Entry* order;
  int first;
  int last;

  // A position worth prefetching. In sorted order, a large node's terms are
  // scattered over more memory than the cache holds.
  Index ahead_of(int cut) const {
    constexpr int kLookAhead = 48;
    return order[std::min(cut + kLookAhead, last)].position();
  }

  std::vector<int> list() const {
    std::vector<int> cuts(std::max(0, last - first + 1));
    std::size_t count = 0;
    for (int cut = first; cut <= last; ++cut) {
      cuts[count] = cut;
      count += order[cut].opens_value() ? 1 : 0;
    }
    cuts.resize(count);
    return cuts;
  }
};

// Statistics that differ by rounding alone are tied, and the earlier candidate
// stays.
inline bool beats(double challenger, double holder) {
  return challenger > holder * (1 + 1e-9);
}

// T and Var(T).
struct Contrast {
  double difference;
  double variance;
};

// The largest G = T^2 / Var(T) offered so far. It stays 0 while either part is
// rounding error.
class BestSplit {
 public:
  BestSplit(double negligible, double score_variance)
      : least_square_(negligible * negligible),
        least_variance_(least_square_ + 1e-14 * score_variance) {}

  void offer(Contrast contrast, int split) {
    const double square = contrast.difference * contrast.difference;
    if (beats(square, statistic_ * contrast.variance) &&
        square > least_square_ && contrast.variance > least_variance_) {
      statistic_ = square / contrast.variance;
      split_ = split;
    }
  }

  double statistic() const { return statistic_; }
  // The cut or subset that gave it.
  int split() const { return split_; }

 private:
  double least_square_;
  double least_variance_;
  double statistic_ = 0;
  int split_ = 0;
};

// Callers pass only splits with both arms on both sides. Methods may run on
// several threads at once.
class SplitScorer {
 public:
  virtual ~SplitScorer() = default;

  virtual BestSplit best_cut(const Cuts& cuts) const = 0;

  // Among subsets of groups to send left, where position i is in group_of[i].
  virtual BestSplit best_subset(const std::vector<int>& group_of, int groups,
                                const std::vector<Subset>& subsets) const = 0;

  // Rough arithmetic operations per row of a sweep.
  virtual double work_per_row() const = 0;
};

}  // namespace causalit
