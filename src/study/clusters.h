// The clusters among a sample's rows.
#pragma once

#include <vector>

#include "study/sample.h"

namespace causalit {

// Numbered afresh, so that work on a small node does not depend on how many
// clusters the study has.
struct Clusters {
  explicit Clusters(const Sample& sample);

  Index count() const { return static_cast<Index>(labels.size()); }
  // The sums, within each cluster, of `range` of a vector over the sample.
  Vector sums(const Vector& values, Range range) const;
  Vector sums(const Vector& values) const {
    return sums(values, Range{0, values.size()});
  }

  std::vector<int> of_position;  // From 0.
  std::vector<int> labels;       // The study's number for each.
};

}  // namespace causalit
